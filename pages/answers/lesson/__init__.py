"""A lesson's page, its text, the marking of its exercises, and its notebook."""
