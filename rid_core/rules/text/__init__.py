"""From the characters of a rule to its statements. No letter has a role yet."""
