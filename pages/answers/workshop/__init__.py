"""The page /workshop, where a student types an update rule and races it."""
