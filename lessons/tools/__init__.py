"""The labs and texts of the pages that are not lessons."""

from importlib.resources import files


def read_text(name: str) -> str:
    """A file in this folder, such as "checker/guide.md"."""
    return (files(__name__) / name).read_text(encoding="utf-8")
