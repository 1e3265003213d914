"""Cancelling noise and echo."""
