"""Least squares under equality constraints."""
