"""Compiled pieces of the estimators' loops. They take plain arrays, and use no estimator class."""
