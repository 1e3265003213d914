"""The page /your-data, which reads a visitor's file and fits a model to it."""
