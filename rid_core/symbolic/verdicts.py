"""``check`` and what it returns."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Literal

from sympy import ImmutableMatrix

from . import printing
from .limits import PROOF_SECONDS
from .problem import Problem, read_problem
from .proposal import propose_shapes
from .prover import prove
from .tree import Node
from .trials import Failure, find_failure, smallest


@dataclass(frozen=True)
class Counterexample:
    """Exact matrices at which the two sides differ. A scalar is a 1×1 matrix."""

    sizes: dict[str, int]
    values: dict[str, ImmutableMatrix]
    """Of every name, the defined ones included."""
    left: ImmutableMatrix
    right: ImmutableMatrix
    sides: tuple[str, str]
    """LaTeX for the two expressions whose values these are: in a chain, the first that differ."""


@dataclass(frozen=True)
class Verdict:
    status: Literal["proved", "refuted", "tested"]
    """Proved for all sizes; shown false; or equal in every exact trial, with no proof found."""
    assumptions: tuple[str, ...]
    """What must be invertible (for a scalar, not zero), as it was written."""
    counterexample: Counterexample | None
    latex: str
    """The identity, printed from the same parse that was checked."""


def check(
    identity: str, shapes: Mapping[str, str] | None = None, given: Iterable[str] = ()
) -> Verdict:
    """Prove a matrix identity for all sizes, or refute it.

    ``shapes`` maps names to ``"n x k"``, ``"n x n symmetric"`` or ``"scalar"``; without it, the
    shapes are those of ``propose_shapes``. ``given`` are definitions and other equations that may
    be assumed. Raises ``InputError`` for a formula that cannot be read or does not fit together,
    and for an inverse that exists at no size above 1.
    """
    if isinstance(given, Iterable) and not isinstance(given, str):
        given = list(given)
    if shapes is None:
        shapes = propose_shapes(identity, given)
    return judge(read_problem(identity, shapes, given))


def judge(problem: Problem, proof_seconds: float = PROOF_SECONDS) -> Verdict:
    if len(problem.sides) < 2:
        raise problem.sides[0].error("An identity has two sides. Add = and the other side.")
    assumptions = tuple(node.text for node in invertible(problem))
    latex = printing.equation(problem.sides)
    # The trials come first. They also show that the assumptions can be met at all: from
    # impossible ones, anything could be proved.
    if failure := find_failure(problem):
        return Verdict("refuted", assumptions, _counterexample(smallest(failure)), latex)
    return Verdict(
        "proved" if prove(problem, proof_seconds) else "tested", assumptions, None, latex
    )


def invertible(problem: Problem) -> list[Node]:
    """The distinct expressions that the problem inverts or divides by, apart from constants."""
    parts = (node.inverted for node in problem.nodes())
    distinct: dict[str, Node] = {}
    for part in parts:
        if part and part.names():
            distinct.setdefault(printing.latex(part), part)
    return list(distinct.values())


def _counterexample(failure: Failure) -> Counterexample:
    spelling = failure.sampler.problem.spelling
    values = {spelling.get(name, name): value.to_sympy() for name, value in failure.values.items()}
    left, right = (result.to_sympy() for result in failure.results)
    sides = printing.latex(failure.sides[0]), printing.latex(failure.sides[1])
    return Counterexample(dict(failure.sampler.sizes), values, left, right, sides)
