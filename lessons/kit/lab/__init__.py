"""The parts of a lab: its controls, its figures and its playback."""
