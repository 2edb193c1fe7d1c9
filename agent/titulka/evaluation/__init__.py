"""Scoring Titulka against cases whose right answer is known."""
