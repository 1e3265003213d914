"""Running a rule's plan on data."""
