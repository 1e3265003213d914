"""The projection algorithm: Kaczmarz's step and its normalised form."""
