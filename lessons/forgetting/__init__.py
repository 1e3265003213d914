"""Exponential forgetting."""
