"""Gradient methods: LMS and stochastic approximation."""
