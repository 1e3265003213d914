"""What each of a table's columns is, found from the data. Columns go by their place, from 1."""

from .casting import Roles, roles

__all__ = ["Roles", "roles"]
