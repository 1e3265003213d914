"""The recursive prediction-error method."""
