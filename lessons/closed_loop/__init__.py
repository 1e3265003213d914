"""Identification in a closed loop."""
