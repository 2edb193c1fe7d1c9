"""Identifies works and names: in the authority file first, then among precedents."""
