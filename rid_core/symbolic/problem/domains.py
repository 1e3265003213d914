"""The values that the course's letters usually take, such as 0 < λ ≤ 1.

A counterexample should keep to them, or a student could dismiss it.
"""

from fractions import Fraction
from typing import Literal

from ..syntax.names import Name
from .moments import Matrix, rank_one_terms
from .shapes import Shape

Domain = Literal["fraction", "whole", "definite"]
CERTAIN = {"lambda": "above 0 and at most 1", "P": "positive definite"}
CERTAIN |= dict.fromkeys("Nt", "a whole number from 1 up")
"""A counterexample that cannot respect these says so. The other letters only have a preference."""


def usual_domain(name: Name, shape: Shape) -> Domain | None:
    if shape.random:
        return None
    if shape.scalar and name.stem in ("lambda", "N", "t", "n"):
        return "fraction" if name.stem == "lambda" else "whole"
    positive = shape.scalar and name.stem in ("sigma", "gamma", "alpha", "P", "R", "W", "Q")
    return "definite" if shape.definite or shape.symmetric or positive else None


def lies_in(domain: Domain | None, rows: Matrix) -> bool:
    if domain == "fraction":
        return 0 < rows[0][0] <= 1
    if domain == "whole":
        return rows[0][0] >= 1 and rows[0][0].denominator == 1
    if domain == "definite":
        weights = [weight for weight, _ in rank_one_terms(rows)]
        return len(weights) == len(rows) and min(weights) > 0
    return True


def moved_into(domain: Domain | None, rows: Matrix) -> Matrix:
    """Random whole entries stay as random as the domain allows."""
    size = Fraction(abs(rows[0][0]) or 1)
    if domain == "fraction":
        return [[size / (size + 1)]]
    if domain is None:
        return rows
    # A dominant diagonal makes a symmetric matrix positive definite.
    return [
        [1 + sum(map(abs, row), Fraction(0)) if i == j else x for j, x in enumerate(row)]
        for i, row in enumerate(rows)
    ]
