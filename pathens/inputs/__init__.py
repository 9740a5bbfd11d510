"""Readers for the files that users bring: tables, energy matrices and networks."""
