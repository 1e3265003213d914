"""Readers for delimited text and for logs. ``delimited`` is the way in."""
