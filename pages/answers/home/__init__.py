"""The home page and the page for an unknown address. Both show the map of the course."""
