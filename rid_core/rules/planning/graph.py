"""What a rule computes in one sample. Equal values are one value, so nothing is computed twice."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

_TYPICAL_N = 50
"""Products are put in the order that is cheapest for this many parameters."""
FUNCTIONS = ("abs", "sign", "sqrt", "min", "max", "exp", "log", "tanh", "sin", "cos", "floor")
TESTS = ("less", "at_most", "equal", "unequal", "and", "or")
"""Each gives 1 or 0."""
_ARITHMETIC = ("add", "subtract", "negate", "multiply", "divide", "power", "copy")
ENTRYWISE = (*_ARITHMETIC, *FUNCTIONS, *TESTS, "where")
_COUNTED = ("multiply", "divide", "sqrt", "power", "exp", "log", "tanh", "sin", "cos")
LEAVES = ("input", "number", "identity", "size")


class Size(NamedTuple):
    """So many times n, plus a number."""

    ns: int
    plus: int

    def at(self, n: int) -> int:
        return self.ns * n + self.plus

    def __str__(self) -> str:
        times = {0: [], 1: ["n"]}.get(self.ns, [f"{self.ns}*n"])
        return "+".join(times + [str(self.plus)] * bool(self.plus))


ONE, N = Size(0, 1), Size(1, 0)
Shape = tuple[Size, Size]
SCALAR = ONE, ONE


@dataclass(frozen=True, eq=False)
class Value:
    """Beside the leaves and the entrywise operations, on which a scalar stands for all entries,
    ``op`` is matmul, transpose, solve, trace, total, greatest, block, part, diagonal (of a vector,
    as a matrix) or diagonal_of."""

    op: str
    args: tuple["Value", ...]
    shape: Shape
    data: Any = None
    """An input's key, a number, a block matrix's count of columns, or a part's first entry."""

    @property
    def scalar(self) -> bool:
        return self.shape == SCALAR

    @property
    def thin(self) -> bool:
        return ONE in self.shape

    @property
    def outer(self) -> bool:
        return self.op == "matmul" and self.args[0].shape[1] == ONE

    def entries(self, n: int = _TYPICAL_N) -> int:
        return self.shape[0].at(n) * self.shape[1].at(n)

    def multiplications(self, n: int) -> int:
        """Its own. A division, a root, a power and an exponential each count as one."""
        if self.op == "matmul":
            return self.entries(n) * self.args[0].shape[1].at(n)
        if self.op == "solve":
            m = self.shape[0].at(n)
            return (m**3 - m) // 3 + m * self.entries(n)
        if any(arg.op == "identity" for arg in self.args) and self.op in ("multiply", "divide"):
            return int(self.op == "divide")
        return self.entries(n) * (self.op in _COUNTED)

    def __str__(self) -> str:
        sides = (f"({side})" if side.ns and side.plus else str(side) for side in self.shape)
        return "a scalar" if self.scalar else "×".join(sides)


class Graph:
    """Its methods take values whose shapes are known to fit."""

    def __init__(self) -> None:
        self._made: dict[tuple[Any, ...], Value] = {}

    def make(self, op: str, args: Sequence[Value], shape: Shape, data: Any = None) -> Value:
        return self._made.setdefault(
            (op, tuple(args), shape, data), Value(op, tuple(args), shape, data)
        )

    def number(self, value: float, shape: Shape = SCALAR) -> Value:
        return self.make("number", (), shape, value)

    def identity(self, size: Size) -> Value:
        return self.number(1.0) if size == ONE else self.make("identity", (), (size, size))

    def each(self, op: str, *args: Value) -> Value:
        return self.make(op, args, next((arg.shape for arg in args if not arg.scalar), SCALAR))

    def transpose(self, value: Value) -> Value:
        if value.scalar or value.op == "identity":
            return value
        if value.op == "transpose":
            return value.args[0]
        return self.make("transpose", [value], (value.shape[1], value.shape[0]))

    def column(self, value: Value) -> Value:
        return value if value.shape[1] == ONE else self.transpose(value)

    def block(self, cells: Sequence[Value], columns: int) -> Value:
        if len(cells) == 1:
            return cells[0]
        heights, widths = (
            (cell.shape[0] for cell in cells[::columns]),
            (cell.shape[1] for cell in cells[:columns]),
        )
        return self.make("block", cells, (_total(list(heights)), _total(list(widths))), columns)

    def inverse(self, value: Value) -> Value:
        one = self.identity(value.shape[0])
        return (
            self.each("divide", one, value)
            if value.scalar
            else self.make("solve", [value, one], value.shape)
        )

    def matmul(self, left: Value, right: Value) -> Value:
        if left.scalar or right.scalar:  # a chain such as φφᵀθ has a 1×1 part
            return self.each("multiply", left, right)
        if "identity" in (left.op, right.op):
            return right if left.op == "identity" else left
        if left.op == "solve" and left.args[1].op == "identity":  # an inverse is seldom needed
            return self.make("solve", [left.args[0], right], right.shape)
        if left.op == "diagonal" and right.shape[1] == ONE:
            return self.each("multiply", left.args[0], right)
        return self.make("matmul", [left, right], (left.shape[0], right.shape[1]))

    def product(
        self, chain: Sequence[Value], above: Sequence[Value], below: Sequence[Value]
    ) -> Value:
        """Of matrices, in the cheapest order, with the scalars where they touch fewest entries."""

        def scaled(value: Value | None) -> Value:
            top, bottom = (self._together(each) for each in (above, below))
            if value is None or value.scalar:
                top = self._together([*above, *[value] * (value is not None)]) or self.number(1.0)  # type: ignore[list-item]
                return self.each("divide", top, bottom) if bottom else top
            if top:
                return self.each(
                    "multiply", self.each("divide", top, bottom) if bottom else top, value
                )
            return self.each("divide", value, bottom) if bottom else value

        if len(chain) < 2:
            return scaled(chain[0] if chain else None)
        left, right = self._halves(chain)
        if left.entries() < left.shape[0].at(_TYPICAL_N) * right.shape[1].at(_TYPICAL_N):
            return self.matmul(scaled(left), right)
        return scaled(self.matmul(left, right))

    def _together(self, scalars: Sequence[Value]) -> Value | None:
        result = None
        for each in scalars:
            if (each.op, each.data) != ("number", 1.0):
                result = self.each("multiply", result, each) if result else each
        return result

    def _halves(self, chain: Sequence[Value]) -> tuple[Value, Value]:
        sizes = [
            chain[0].shape[0].at(_TYPICAL_N),
            *(each.shape[1].at(_TYPICAL_N) for each in chain),
        ]

        @cache
        def best(i: int, j: int) -> tuple[int, int, Value | None]:
            """The cost, where to cut, and the value if it exists already."""
            options = [(0, i, chain[i])] if j == i + 1 else []
            for k in range(i + 1, j):
                (first, _, a), (second, _, b) = best(i, k), best(k, j)
                known = self._made.get(
                    ("matmul", (a, b), (chain[i].shape[0], chain[j - 1].shape[1]), None)
                )
                cost = 0 if known else first + second + sizes[i] * sizes[k] * sizes[j]
                options.append((cost, k, known))  # type: ignore[arg-type]
            return min(options, key=lambda option: option[:2])

        def built(i: int, j: int) -> Value:
            cut = best(i, j)[1]
            return chain[i] if j == i + 1 else self.matmul(built(i, cut), built(cut, j))

        cut = best(0, len(chain))[1]
        return built(0, cut), built(cut, len(chain))


def _total(sizes: Sequence[Size]) -> Size:
    return Size(sum(size.ns for size in sizes), sum(size.plus for size in sizes))


def in_order(roots: Iterable[Value]) -> list[Value]:
    """All that these need, each after its arguments."""
    found: dict[Value, None] = {}
    for root in roots:
        waiting = [root]
        while waiting:
            lacking = next((arg for arg in waiting[-1].args if arg not in found), None)
            if lacking:
                waiting.append(lacking)
            else:
                found[waiting.pop()] = None
    return list(found)
