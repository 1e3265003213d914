"""What a verdict rests on besides the formula: guessed shapes, and sizes that the inverses force.

A guess is a caveat if the identity stops holding without it. Each kind of guess is dropped in turn
and the identity is tried again. One that cannot be tried in time counts as a caveat.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

from ..errors import InputError
from .problem import sums
from .problem.given import reached
from .problem.moments import AVERAGES
from .problem.problem import Problem, fit
from .problem.proposal import VECTORS, Role, is_unusual, pair_for
from .problem.shapes import ONE, Shape
from .problem.unification import pair_of
from .refute.trials import agrees
from .syntax.limits import CAVEAT_SECONDS, Budget, OutOfWorkError
from .syntax.tree import Node


def of_problem(problem: Problem, only_square: Iterable[str]) -> Iterator[str]:
    """Those that hold whether or not the shapes were guessed."""
    yield from problem.notes
    for key in only_square:
        yield f"The inverses exist only if {problem.label(key)} is square."
    ranges = dict.fromkeys(node.value for node in problem.shape_of if node.kind == "series")
    for limits in ranges:
        first, last = (
            end.offset + sum(factor for _, factor in end.terms)
            for end in (limits.first, limits.last)
        )
        if limits.first.terms or last < first - 1:
            yield f"The sum from {limits.first} to {limits.last} must not run backwards."


def of_guesses(problem: Problem, guessed: Mapping[str, Role]) -> Iterator[str]:
    roles = {key: role for key, role in guessed.items() if key in problem.free}
    yield from _narrowed(problem, roles)
    yield from _dotted(problem, roles)
    relaxing, shapes = _Relaxing(problem, roles), problem.free
    symmetric = [key for key in roles if shapes[key].symmetric]
    if symmetric and not relaxing.holds_without_symmetry(symmetric):
        needed = [key for key in symmetric if not relaxing.holds_without_symmetry([key])]
        yield _sentence(problem, needed or symmetric, "symmetric", "symmetric")
    columns = [key for key, role in roles.items() if role == "column"]
    scalars = [key for key, role in roles.items() if role == "scalar" and key not in problem.counts]
    blamed = relaxing.needs(columns) + relaxing.needs(scalars)
    if columns and scalars and not blamed:
        blamed = relaxing.needs(columns + scalars)
    blamed += [key for key in scalars if is_unusual(problem.named[key], "scalar")]
    for keys, one, several in ((columns, "a column", "columns"), (scalars, "a scalar", "scalars")):
        if needed := [key for key in keys if key in blamed]:
            yield _sentence(problem, needed, one, several)
    averaged = (name for node in problem.shape_of if node.kind in AVERAGES for name in node.names())
    inside = reached(averaged, problem.definitions)
    if fixed := [key for key in columns + scalars if key in inside]:
        yield _sentence(problem, fixed, "fixed, not random", "fixed, not random")
    for letter in problem.counts:
        if letter in roles and any(
            letter in shape.rows + shape.columns for shape in problem.shape_of.values()
        ):
            yield f"{letter} is taken to be the size {letter}."


def of_refutation(problem: Problem, guessed: Mapping[str, Role]) -> Iterator[str]:
    """What the counterexample makes use of, and the student may not have meant to leave open."""
    wide = [
        key
        for key in problem.free
        if guessed.get(key) == "matrix" and is_unusual(problem.named[key], "matrix")
    ]
    if wide:
        yield _sentence(problem, wide, "a matrix", "matrices")
    yield from _dotted(problem, guessed)
    yield from _unrelated(problem)
    roots = problem.roots()[len(problem.sides) :]
    mentioned = {key for root in roots for key in root.names()}
    stated = {
        *problem.definitions,
        *(key for pair in problem.conditions for side in pair for key in side.names()),
    }
    for key in sorted(problem.free.keys() - mentioned):
        name = problem.named[key]
        others = sorted(other for other in stated if problem.named[other].plain == name.plain)
        if others and (name.letters or problem.named[others[0]].letters):
            known, other = problem.label(others[0]), problem.label(key)
            yield f"What is given for {known} says nothing about {other}."


def _dotted(problem: Problem, roles: Mapping[str, Role]) -> Iterator[str]:
    """x·y, where a letter was guessed to be a scalar, and a dot product may be meant."""
    for node in (node for node in problem.nodes() if node.kind == "product" and node.value):
        for sign, pair in zip(node.value, pairwise(node.args), strict=False):
            stems = [each.name.stem for each in pair]
            latin = all(len(stem) == 1 and stem.islower() for stem in stems)
            guessed = any(roles.get(each.value) == "scalar" for each in pair if each.kind == "name")
            if sign == "·" and latin and guessed and VECTORS.intersection(stems):
                a, b = (each.name.label for each in pair)
                yield f"{a}·{b} is read as a plain product. A dot product is {a}'*{b}."


def _unrelated(problem: Problem) -> Iterator[str]:
    """Books stack φ(t) into Φ, and call x's entries x_i. To the checker, those are other names."""
    free = {key: problem.named[key] for key in problem.free}
    summed = {node.value for node in sums.summed(problem.roots())}
    numbered = Counter(
        sums.family(name) for name in free.values() if name.index and not name.letters
    )
    for key, whole in free.items():
        members = (
            other
            for other, name in free.items()
            if name.stem.lower() == whole.stem.lower()
            and (other in summed or (not name.letters and numbered[sums.family(name)] > 1))
        )
        if (
            key not in summed
            and not whole.letters
            and not whole.index
            and (part := next(members, ""))
        ):
            yield (
                f"{problem.label(key)} and {problem.label(part)} are taken to be unrelated, since "
                "nothing given says how one is made of the other."
            )


def _narrowed(problem: Problem, roles: Mapping[str, Role]) -> Iterator[str]:
    """Matrices that fit only as a square or a vector, where the formula does not show that."""
    matrices = {key: problem.free[key] for key, role in roles.items() if role == "matrix"}
    evident = {key for node in problem.nodes() for key in _evidently_square(node)}
    square = [
        key
        for key, shape in matrices.items()
        if shape.rows == shape.columns
        and not shape.thin
        and (key not in evident or problem.named[key].stem == "Phi")
    ]
    if square:
        yield _sentence(problem, square, "square", "square", "must be")
    for key, shape in matrices.items():
        if shape.thin:
            kind = "a scalar" if shape.scalar else "a row" if shape.rows == ONE else "a column"
            yield _sentence(problem, [key], kind, kind)


def _evidently_square(node: Node) -> Iterator[str]:
    beside_identity = node.kind == "sum" and any(term.kind == "identity" for term in node.args)
    if node.kind in ("inverse", "power", "raised", "trace", "determinant") or beside_identity:
        waiting = list(node.args)
        while waiting:
            part = waiting.pop()
            if part.kind in ("group", "sum", "negative", "transpose"):
                waiting += part.args
            elif part.kind == "name":
                yield part.value


def _sentence(problem: Problem, keys: list[str], one: str, several: str, verb: str = "") -> str:
    *others, last = map(problem.label, keys)
    if others:
        return f"{', '.join(others)} and {last} {verb or 'are taken to be'} {several}."
    return f"{last} {verb or 'is taken to be'} {one}."


class _Relaxing:
    def __init__(self, problem: Problem, roles: Mapping[str, Role]) -> None:
        self._problem, self._roles, self._budget = problem, roles, Budget(CAVEAT_SECONDS)

    def holds_without_symmetry(self, keys: list[str]) -> bool:
        declared = self._problem.declared
        return self._holds({key: replace(declared[key], symmetric=False) for key in keys})

    def needs(self, keys: list[str]) -> list[str]:
        """Those of these names that could be matrices, if the identity would then fail."""
        loose: list[str] = []
        shapes = self._problem.free
        # Two columns may be able to widen only together.
        for more in [keys, *([key] for key in keys)]:
            if not set(more) <= set(loose) and (wider := self._widened(loose + more)):
                loose, shapes = loose + more, wider
        changed = [key for key in keys if _ones(shapes[key]) < _ones(self._problem.free[key])]
        return [] if not changed or self._holds(shapes) else changed

    def _widened(self, loose: list[str]) -> dict[str, Shape] | None:
        problem, old = self._problem, self._problem.free
        pairs = {key: pair_of(shape) for key, shape in problem.declared.items()}
        pairs |= {
            key: pair_for("matrix" if key in loose else role) for key, role in self._roles.items()
        }
        for node in sums.summed(problem.roots()):  # the terms of a sum share one shape
            alike = (
                key for key in old if sums.family(problem.named[key]) == sums.family(node.name)
            )
            pairs |= dict.fromkeys(alike, pairs[node.value])
        with suppress(InputError):
            found, _ = problem.infer(pairs, [problem.sides]).finish(avoid=problem.named)
            if all(_ones(found[key]) <= _ones(old[key]) for key in old):
                return {
                    key: replace(old[key], rows=found[key].rows, columns=found[key].columns)
                    for key in old
                }
        return None

    def _holds(self, shapes: Mapping[str, Shape]) -> bool:
        problem = self._problem
        with suppress(InputError, OutOfWorkError):
            return agrees(
                fit(problem, problem.declared | dict(shapes), problem.spelling), self._budget
            )
        return False


def _ones(shape: Shape) -> int:
    return (shape.rows == ONE) + (shape.columns == ONE)
