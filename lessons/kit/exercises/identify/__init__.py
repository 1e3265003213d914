"""Identify an unknown plant from its record.

family.py draws the plant, typed_model.py reads the student's model, exercise.py marks it, and
causes.py explains a wrong one.
"""

from .exercise import Identify

__all__ = ["Identify"]
