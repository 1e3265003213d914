"""Choosing the input and the order, and judging the model."""
