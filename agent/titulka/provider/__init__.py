"""The client of a model provider: requests, faults, the reply cache and Batch files."""
