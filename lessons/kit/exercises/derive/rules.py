"""A rule that a student quotes in the letters of a book, such as var(aX) = a² var(X)."""

from collections.abc import Iterator
from itertools import combinations

from rid_core.symbolic.toolkit import Equation, check_lines

from .shorthand import with_partials


def is_general_rule(text: str, sides: Equation) -> bool:
    """Whether it is true for all values of its letters, under a book's usual assumptions."""
    names = sorted({key for side in sides for key in side.names()})
    for given, shapes in _assumptions(sides, names):
        found = check_lines(with_partials(text), given, shapes).lines
        if len(found) == 1 and found[0].verdict and not found[0].refuted:
            return True
    return False


def _assumptions(sides: Equation, names: list[str]) -> Iterator[tuple[str, dict[str, str]]]:
    """Beside a variance, X and Y are uncorrelated. In a gradient, a matrix may be symmetric."""
    if any(side.has("covariance") or side.has("expectation") for side in sides):
        random = [name for name in names if name.upper() in "XYZ" or name.isupper()]
        given = "\n".join(f"cov({a}, {b}) = 0" for a, b in combinations(random, 2))
        yield given, {name: "scalar" + " random" * (name in random) for name in names}
        return
    yield "", {}
    if any(side.has("gradient") for side in sides):
        yield "", {name: "n x n symmetric" if name.isupper() else "n x 1" for name in names}
