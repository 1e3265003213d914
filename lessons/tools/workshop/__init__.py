"""The page on which a student types an update rule, and races it."""
