"""Exact evaluation, and the search for numbers at which a formula is false."""
