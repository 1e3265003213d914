"""Difference equations as regressions."""
