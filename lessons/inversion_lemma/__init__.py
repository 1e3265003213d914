"""The matrix inversion lemma."""
