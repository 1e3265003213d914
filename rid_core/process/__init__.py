"""Step tests, and the fit of a first- or second-order model with dead time."""
