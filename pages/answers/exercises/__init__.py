"""Exercises as forms, and their marks. Lessons and /practice both show them."""
