"""Shapes: reading them, and checking by unification that a formula's parts fit.

A dimension is a tuple of sizes, one for each block: ("n",), or ("n", "k") for n + k. While it is
being worked out, a size may be an ``Unknown``; that is how I and 0 take the size that fits.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, pairwise

from ..errors import InputError
from .limits import MAX_FIXED_SIZE, MAX_ROWS
from .tree import Equation, Node


class Unknown:
    bound: "Open | None" = None


Open = tuple[str | Unknown, ...]
Dimension = tuple[str, ...]
ONE: Dimension = ("1",)


@dataclass(frozen=True)
class Shape:
    rows: Dimension
    columns: Dimension
    symmetric: bool = False

    @property
    def scalar(self) -> bool:
        return self.rows == self.columns == ONE

    def __str__(self) -> str:
        if self.scalar:
            return "scalar"
        return f"{'+'.join(self.rows)} x {'+'.join(self.columns)}" + " symmetric" * self.symmetric


_SIZE = r"(?:[A-Za-wyz][A-Za-wyz0-9_]{0,7}|[0-9]{1,6})"
_DIMENSION = rf"\(?\s*({_SIZE}(?:\s*\+\s*{_SIZE}){{0,7}})\s*\)?"
_SHAPE = re.compile(rf"{_DIMENSION}\s*(?:[x×*,]|by|X)\s*{_DIMENSION}")


def read_shape(name: str, text: object, *, entries: bool = False) -> Shape:
    """With ``entries``, a fixed size such as 2 counts as 1 + 1, and so fits [[a, b], [c, d]]."""
    words = " ".join(text[:200].split()) if isinstance(text, str) else ""
    rest, symmetric = re.subn(r"(?i),? ?\bsymmetric\b,?", "", words)
    if rest.strip().lower() == "scalar":
        return Shape(ONE, ONE)
    match = _SHAPE.fullmatch(rest.strip())
    if not match:
        raise InputError(
            f"The shape of {name} is {str(text)[:40]!r}. Write it like "
            '"n x k", "n x 1", "n x n symmetric" or "scalar".'
        )
    rows, columns = (tuple(_sizes(name, group, entries)) for group in match.groups())
    if symmetric and rows != columns:
        raise InputError(f"{name} is {rest.strip()}, and only a square matrix can be symmetric.")
    return Shape(rows, columns, bool(symmetric))


def _sizes(name: str, text: str, entries: bool) -> Iterator[str]:
    for size in text.replace(" ", "").split("+"):
        if not size.isdigit():
            yield size
        elif not 1 <= int(size) <= MAX_FIXED_SIZE:
            raise InputError(
                f"{name} has the size {size}. A fixed size runs from 1 to {MAX_FIXED_SIZE}; "
                "a letter stands for every size."
            )
        else:
            yield from ONE * int(size) if entries else [str(int(size))]


def _resolved(dimension: Open) -> Open:
    result: list[str | Unknown] = []
    waiting = list(reversed(dimension))
    while waiting:
        size = waiting.pop()
        if isinstance(size, Unknown) and size.bound:
            waiting += reversed(size.bound)
        else:
            result.append(size)
        if len(result) > MAX_ROWS:
            raise InputError(f"A matrix can have {MAX_ROWS} rows or columns of blocks, no more.")
    return tuple(result)


def _unify(left: Open, right: Open) -> bool:
    left, right = _resolved(left), _resolved(right)
    if left == right:
        return True
    for single, other in ((left, right), (right, left)):
        if len(single) == 1 and isinstance(single[0], Unknown) and single[0] not in other:
            single[0].bound = other
            return True
    return len(left) == len(right) > 1 and all(
        _unify((a,), (b,)) for a, b in zip(left, right, strict=True)
    )


Pair = tuple[Open, Open]


def _is_scalar(pair: Pair) -> bool:
    return _resolved(pair[0]) == _resolved(pair[1]) == ONE


def _describe(pair: Pair) -> str:
    if _is_scalar(pair):
        return "a scalar"
    sizes = [[s if isinstance(s, str) else "?" for s in _resolved(side)] for side in pair]
    return "×".join(f"({'+'.join(side)})" if len(side) > 1 else side[0] for side in sizes)


def _short(text: str) -> str:
    return text if len(text) <= 40 else text[:18] + " … " + text[-18:]


class Inference:
    """Works out the shape of every node, or raises an error that points at the misfit."""

    def __init__(self, names: dict[str, Pair]) -> None:
        self.names = names
        self._found: dict[Node, Pair] = {}

    def equation(self, sides: Equation) -> None:
        for side in sides:
            self.shape(side)
        for left, right in pairwise(sides):
            self._same(left, right, "so they cannot be equal")

    def shape(self, node: Node) -> Pair:
        if node not in self._found:
            self._found[node] = self._infer(node)
        return self._found[node]

    def finish(self) -> tuple[dict[str, Shape], dict[Node, Shape]]:
        """The shapes of the names and of the nodes. A size that nothing fixes gets a new letter."""
        pairs = [*self.names.values(), *self._found.values()]
        taken = {size for pair in pairs for side in pair for size in _resolved(side)}
        letters = (f"{letter}{i or ''}" for i in count() for letter in "nkmpqr")
        fresh = (letter for letter in letters if letter not in taken)

        def close(side: Open) -> Dimension:
            for size in _resolved(side):
                if isinstance(size, Unknown) and not size.bound:
                    size.bound = (next(fresh),)
            return tuple(map(str, _resolved(side)))

        return (
            {name: Shape(close(rows), close(cols)) for name, (rows, cols) in self.names.items()},
            {node: Shape(close(rows), close(cols)) for node, (rows, cols) in self._found.items()},
        )

    def _is(self, node: Node) -> str:
        return f"{_short(node.text.lstrip('-− '))} is {_describe(self.shape(node))}"

    def _same(self, left: Node, right: Node, consequence: str) -> None:
        a, b = self.shape(left), self.shape(right)
        message = f"{self._is(left)} and {self._is(right)}, {consequence}."
        if not (_unify(a[0], b[0]) and _unify(a[1], b[1])):
            square = all(_resolved(rows) == _resolved(columns) for rows, columns in (a, b))
            if square and (_is_scalar(a) or _is_scalar(b)):
                message += " Multiply the scalar by I if you mean the identity matrix."
            else:
                message += " Look for a missing transpose, or change a shape."
            raise right.error(message)

    def _infer(self, node: Node) -> Pair:
        parts = [self.shape(arg) for arg in node.args]
        match node.kind:
            case "name":
                if node.value not in self.names:
                    hint = " For a product, put * before the bracket." * ("(" in node.value)
                    raise node.error(
                        f'{node.text} has no shape. Give it one, such as "n x n" or "scalar".{hint}'
                    )
                return self.names[node.value]
            case "number":
                return ONE, ONE
            case "identity":
                size = (Unknown(),)
                return size, size
            case "zero":
                return (Unknown(),), (Unknown(),)
            case "transpose":
                return parts[0][1], parts[0][0]
            case "sum":
                for term in node.args[1:]:
                    self._same(node.args[0], term, "so they cannot be added")
            case "product":
                return self._product(node)
            case "quotient":
                message = f"{self._is(node.args[1])}, and only a scalar can divide."
                if not (_unify(parts[1][0], ONE) and _unify(parts[1][1], ONE)):
                    advice = " Multiply by its inverse, or put the whole denominator in brackets."
                    raise node.args[1].error(message + advice)
            case "inverse" | "power":
                if not _unify(*parts[0]):
                    what = "an inverse" if node.kind == "inverse" else "powers"
                    raise node.error(f"{self._is(node.args[0])}; only a square matrix has {what}.")
            case "block":
                return self._block(node)
        return parts[0]

    def _product(self, node: Node) -> Pair:
        result = self.shape(node.args[0])
        for before, factor in pairwise(node.args):
            following = self.shape(factor)
            if _is_scalar(result):
                result = following
            elif not _is_scalar(following):
                if not _unify(result[1], following[0]):
                    left = _short(node.source[node.span[0] : before.span[1]])
                    both = node.span[0], factor.span[1]
                    raise InputError(
                        f"{left} is {_describe(result)} and {self._is(factor)}, so "
                        f"{_short(node.source[both[0] : both[1]])} does not fit. "
                        "Check the order and the transposes, or change a shape.",
                        text=node.source,
                        span=both,
                    )
                result = result[0], following[1]
        return result

    def _block(self, node: Node) -> Pair:
        rows = node.rows
        for row in rows:
            for cell, top in zip(row, rows[0], strict=True):
                for axis, first, word in ((0, row[0], "row"), (1, top, "column")):
                    if not _unify(self.shape(first)[axis], self.shape(cell)[axis]):
                        raise cell.error(
                            f"{self._is(first)} and {self._is(cell)}, so they cannot share a "
                            f"{word} of blocks. Change a shape, or transpose one."
                        )
        heights = tuple(size for row in rows for size in self.shape(row[0])[0])
        widths = tuple(size for cell in rows[0] for size in self.shape(cell)[1])
        return _resolved(heights), _resolved(widths)
