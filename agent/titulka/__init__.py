"""Titulka: title fields of MARC 21 records under the NK ČR RDA guidelines."""
