"""Coloured noise, and extended least squares."""
