"""Compiled pieces of the estimators' loops. They work on arrays, and know no class."""
