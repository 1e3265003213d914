"""The inverse of a matrix in four blocks."""
