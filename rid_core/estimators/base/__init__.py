"""What the estimators share: their settings, their results, and the code that runs a loop."""
