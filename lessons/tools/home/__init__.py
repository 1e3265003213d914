"""The live picture on the home page."""
