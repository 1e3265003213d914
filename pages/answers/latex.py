"""Names and counterexamples as LaTeX, for every page that shows a verdict. It imports SymPy."""

import sympy

from rid_core.symbolic import Counterexample
from rid_core.symbolic.toolkit import parse, parse_name, printing

_LONGEST_ENTRY = 10**18


def name_latex(written: str) -> str:
    """Of a name, or of a moment such as E[e]."""
    name = None if written.startswith(("E[", "cov(")) else parse_name(written)
    return name.latex() if name else printing.equation(parse(written))


def worked_out(example: Counterexample) -> dict[str, list[str]]:
    """LaTeX for the values, and for each side at them."""
    sides = zip(example.sides, (example.left, example.right), strict=True)
    return {
        "point": [f"{name_latex(name)} {_equals(value)}" for name, value in example.values.items()],
        "sides": [f"{side} {_equals(value)}" for side, value in sides],
    }


def _equals(matrix: sympy.ImmutableMatrix) -> str:
    exact = all(x.is_Rational and max(abs(x.p), x.q) < _LONGEST_ENTRY for x in matrix)
    rows = [
        [str(entry) if exact else sympy.latex(entry.evalf(8)) for entry in row]
        for row in matrix.tolist()
    ]
    body = r" \\ ".join(map(" & ".join, rows))
    value = body if matrix.shape == (1, 1) else rf"\begin{{bmatrix}} {body} \end{{bmatrix}}"
    return ("= " if exact else r"\approx ") + value
