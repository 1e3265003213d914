"""The page /search, which is also the glossary."""
