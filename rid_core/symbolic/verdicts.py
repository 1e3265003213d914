"""``check`` and what it returns."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from sympy import ImmutableMatrix

from . import caveats
from .problem import domains, moments
from .problem.draft import draft_of, given_texts
from .problem.problem import Problem, read_problem, shaped
from .problem.proposal import Role, propose
from .prove.prover import prove
from .refute.shrinking import smallest
from .refute.trials import Failure, run_trials
from .syntax import printing
from .syntax.limits import PROOF_SECONDS
from .syntax.parsing import Reader
from .syntax.tree import Node

_DIGITS = 30
SPECIAL_CASES = "The trials met the given equations in only some ways, so they say little."


@dataclass(frozen=True)
class Counterexample:
    """Exact matrices at which the two sides differ. A scalar is a 1×1 matrix."""

    sizes: dict[str, int]
    values: dict[str, ImmutableMatrix]
    """Of every name, the defined ones included. A random e also has "E[e]" and "cov(e)"."""
    left: ImmutableMatrix
    right: ImmutableMatrix
    """Where an irrational length enters, these two are rounded to 30 digits."""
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
    shapes: dict[str, str] = field(default_factory=dict, hash=False)
    """Those that were used, whether declared or guessed."""
    caveats: tuple[str, ...] = ()
    """A sentence for each guess that the status depends on."""


def check(
    identity: str, shapes: Mapping[str, str] | None = None, given: Iterable[str] = ()
) -> Verdict:
    """Prove a matrix identity for all sizes, or refute it.

    ``shapes`` maps names to ``"n x k"``, ``"n x n symmetric"`` or ``"scalar"``; without it, the
    shapes are those of ``propose_shapes``. ``given`` are definitions and other equations that may
    be assumed. Raises ``InputError`` for a formula that cannot be read, can be read in two ways or
    does not fit together, and for an inverse that exists at no size above 1.
    """
    if shapes is not None:
        return judge(read_problem(identity, shapes, given))
    texts = given_texts(given)
    reader = Reader([identity], texts)
    sides, equations = reader.read(identity), [reader.read(text) for text in texts]
    proposal = propose([sides], equations, {})
    problem = shaped(draft_of(sides, equations, reader.notes), proposal.shapes)
    return judge(problem, guessed=proposal.roles)


def judge(
    problem: Problem,
    proof_seconds: float = PROOF_SECONDS,
    guessed: Mapping[str, Role] | None = None,
) -> Verdict:
    if len(problem.sides) < 2:
        raise problem.sides[0].error("An identity has two sides. Add = and the other side.")
    assumptions = tuple(node.text for node in invertible(problem))
    latex = printing.equation(problem.sides)
    shapes = {problem.label(key): str(shape) for key, shape in problem.declared.items()}
    # The trials come first. They also show that the assumptions can be met at all: from
    # impossible ones, anything could be proved.
    trials = run_trials(problem)
    doubts = tuple(caveats.of_problem(problem, trials.only_square))
    if trials.failure:
        failure = smallest(trials.failure)
        doubts += (*caveats.of_refutation(problem, guessed or {}), *_outside_domains(failure))
        doubts = tuple(dict.fromkeys(doubts))
        return Verdict("refuted", assumptions, _counterexample(failure), latex, shapes, doubts)
    doubts = tuple(dict.fromkeys([*doubts, *caveats.of_guesses(problem, guessed or {})]))
    proved = prove(problem, proof_seconds)
    if trials.special and not proved:
        doubts += (SPECIAL_CASES,)
    return Verdict("proved" if proved else "tested", assumptions, None, latex, shapes, doubts)


def invertible(problem: Problem) -> list[Node]:
    """The distinct expressions that the problem inverts or divides by, apart from constants."""
    parts = (node.inverted for node in problem.nodes())
    distinct: dict[str, Node] = {}
    for part in parts:
        if part and part.names():
            distinct.setdefault(printing.latex(part), part)
    return list(distinct.values())


def _outside_domains(failure: Failure) -> Iterable[str]:
    problem = failure.sampler.problem
    for key in failure.sampler.unusual(failure.values):
        if expected := domains.CERTAIN.get(problem.named[key].stem):
            yield f"No counterexample was found in which {problem.label(key)} is {expected}."


def _counterexample(failure: Failure) -> Counterexample:
    sampler, problem = failure.sampler, failure.sampler.problem
    original = sampler.original
    labels = {key: problem.label(key) for key in problem.names()}
    # A random name's own value matters only where it stands outside every expectation.
    if not any(moments.degree(side, problem.degrees) for side in problem.sides) and sampler.moments:
        labels = {key: label for key, label in labels.items() if key not in problem.degrees}
    spelled = {problem.label(key): shape for key, shape in problem.random.items()}
    labels |= dict(zip(sampler.moments, moments.unknown_moments(spelled), strict=False))
    values = {letter: ImmutableMatrix([sampler.sizes[letter]]) for letter in original.counts}
    for key, label in labels.items():
        value = failure.values[key].to_sympy()
        values[label] = (
            value.evalf(_DIGITS) if failure.rounded and key in problem.definitions else value
        )
    left, right = (result.to_sympy() for result in failure.results)
    if failure.rounded:
        left, right = left.evalf(_DIGITS), right.evalf(_DIGITS)
    first, second = map(printing.latex, original.sides[failure.side : failure.side + 2])
    sizes = {letter: sampler.sizes[letter] for letter in original.sizes()}
    return Counterexample(sizes, values, left, right, (first, second))
