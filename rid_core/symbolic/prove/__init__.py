"""Proofs that hold for matrices of every size."""
