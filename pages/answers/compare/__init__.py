"""The page /compare, which runs several methods on the same data."""
