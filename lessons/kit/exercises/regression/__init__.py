"""Write φ and θ for a difference equation.

Text passes through ``spelling``, ``tokens`` and ``formulas``, and becomes the sums of ``terms``.
``model`` solves the author's equation, ``vectors`` reads the student's boxes, and ``marking``
compares the two. The checker's own reader is not used, because it has no sin, |u| or q⁻¹y.
"""

from .exercise import Regression

__all__ = ["Regression"]
