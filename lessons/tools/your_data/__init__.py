"""Identification from a table that the student brings."""
