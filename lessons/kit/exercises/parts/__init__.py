"""A problem in parts, with credit for each. A wrong number that is carried forward costs once."""

from .exercise import Parts

__all__ = ["Parts"]
