"""Finding out whether a rule is one of the course's methods."""
