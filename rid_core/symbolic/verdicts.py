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
    """Values at which the two sides of an identity differ.

    The values are exact SymPy matrices, and a scalar is a 1×1 matrix. Where an irrational length
    enters, the two sides and the defined names are rounded to 30 digits.

    Attributes
    ----------
    sizes : dict of str to int
        The value of each size, such as n.
    values : dict of str to sympy.ImmutableMatrix
        The value of each name, including the defined ones. For a random e, it has the moments
        "E[e]" and "cov(e)".
    left, right : sympy.ImmutableMatrix
        The values of the two sides. In a chain of equalities, they are the first two that differ.
    sides : (str, str)
        Those two sides, in LaTeX.

    Examples
    --------
    >>> from rid_core.symbolic import check
    >>> found = check("A*B = B*A", {"A": "n x n", "B": "n x n"}).counterexample
    >>> A, B = found.values["A"], found.values["B"]
    >>> found.left == A * B, found.right == B * A, found.left == found.right
    (True, True, False)
    """

    sizes: dict[str, int]
    values: dict[str, ImmutableMatrix]
    left: ImmutableMatrix
    right: ImmutableMatrix
    sides: tuple[str, str]


@dataclass(frozen=True)
class Verdict:
    """The result of ``check``.

    Attributes
    ----------
    status : {"proved", "refuted", "tested"}
        "proved" means true at every size, wherever the assumptions hold. "refuted" means false.
        "tested" means that the sides were equal in every trial, but no proof was found.
    assumptions : tuple of str
        The expressions that must be invertible (for a scalar, not zero), as they were written.
    counterexample : Counterexample or None
        Values at which a refuted identity fails.
    latex : str
        The identity as it was read, in LaTeX.
    shapes : dict of str to str
        The shapes that were used, whether declared or guessed.
    caveats : tuple of str
        A sentence for each guess or limit that the status depends on.

    Examples
    --------
    This identity holds only because R is guessed to be symmetric, and the verdict says so:

    >>> from rid_core.symbolic import check
    >>> verdict = check("inv(R') = inv(R)")
    >>> verdict.status, verdict.caveats
    ('proved', ('R is taken to be symmetric.',))
    """

    status: Literal["proved", "refuted", "tested"]
    assumptions: tuple[str, ...]
    counterexample: Counterexample | None
    latex: str
    shapes: dict[str, str] = field(default_factory=dict, hash=False)
    caveats: tuple[str, ...] = ()


def check(
    identity: str, shapes: Mapping[str, str] | None = None, given: Iterable[str] = ()
) -> Verdict:
    """Prove a matrix identity for real matrices of every size, or refute it.

    Parameters
    ----------
    identity : str
        Two or more expressions joined by =, in plain text, LaTeX, MATLAB or NumPy notation.
    shapes : mapping of str to str, optional
        The shape of each name, such as "n x k", "n x n symmetric" or "scalar". Without it, the
        shapes are those of ``propose_shapes``.
    given : iterable of str, optional
        Definitions, and other equations that may be assumed.

    Returns
    -------
    Verdict
        The status, with its assumptions, and a counterexample if the identity is false.

    Raises
    ------
    InputError
        If a formula cannot be read, can be read in two ways, or has shapes that do not fit. Also
        if an inverse exists at no size above 1.

    See Also
    --------
    propose_shapes

    Examples
    --------
    The update of P in recursive least squares:

    >>> from rid_core.symbolic import check
    >>> verdict = check(
    ...     "inv(inv(P) + phi*phi') = P - K*phi'*P",
    ...     shapes={"P": "n x n symmetric", "phi": "n x 1"},
    ...     given=["K = P*phi/(1 + phi'*P*phi)"],
    ... )
    >>> verdict.status
    'proved'

    A rule for numbers that fails for matrices:

    >>> check("(A + B)^2 = A^2 + 2*A*B + B^2").status
    'refuted'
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
