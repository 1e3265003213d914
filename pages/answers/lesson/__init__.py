"""A lesson's page, its text and its notebook."""
