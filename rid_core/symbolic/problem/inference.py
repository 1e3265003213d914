"""The shape of every part of a formula, by unification, or an error that points at the misfit."""

from collections.abc import Collection
from itertools import count, pairwise

from ...errors import InputError
from ..syntax.questions import QuestionError, Reading, short, two_readings
from ..syntax.tree import Equation, Node
from .shapes import ONE, Dimension, Shape, read_dimension
from .unification import (
    ONE_BY_ONE,
    Open,
    Pair,
    Unknown,
    describe,
    is_one,
    is_scalar,
    press,
    resolved,
    unify,
)


class MisfitError(InputError):
    """The parts of a formula cannot be put together at these shapes."""


class Inference:
    def __init__(self, names: dict[str, Pair], *, entries: bool = False) -> None:
        self.names = names
        self.flat: dict[Node, list[tuple[int, int]]] = {}
        """For a NumPy product, the stretches of factors in which a flat array acts as a row."""
        self.question: QuestionError | None = None
        """One that is no reason to try other shapes."""
        self._entries = entries
        self._found: dict[Node, Pair] = {}
        self._counters: list[str] = []
        self._outer: Node | None = None

    def equation(self, sides: Equation) -> None:
        for side in sides:
            self.shape(side)
        for left, right in pairwise(sides):
            self._same(left, right, "so they cannot be equal")

    def shape(self, node: Node) -> Pair:
        if node not in self._found:
            self._counters.append(node.value.counter if node.kind == "series" else "")
            self._found[node] = self._infer(node, [self.shape(arg) for arg in node.args])
            self._counters.pop()
        return self._found[node]

    def finish(self, avoid: Collection[str] = ()) -> tuple[dict[str, Shape], dict[Node, Shape]]:
        """The shapes of the names and of the nodes. A size that nothing fixes gets a new letter."""
        if self.flat and self._outer and self._outer.source in {node.source for node in self.flat}:
            raise self._outer.error(
                "One part of this treats a vector as a flat array, and this part treats it as a "
                "column. Use np.outer here, or .T on every vector that stands on the left."
            )
        pairs = [*self.names.values(), *self._found.values()]
        taken = {size for pair in pairs for side in pair for size in resolved(side)}
        letters = (f"{letter}{i or ''}" for i in count() for letter in "nkmpqr")
        fresh = (letter for letter in letters if letter not in taken and letter not in avoid)

        def close(side: Open) -> Dimension:
            for size in resolved(side):
                if isinstance(size, Unknown) and not size.bound:
                    size.bound = (next(fresh),)
            return tuple(map(str, resolved(side)))

        return (
            {name: Shape(close(rows), close(cols)) for name, (rows, cols) in self.names.items()},
            {node: Shape(close(rows), close(cols)) for node, (rows, cols) in self._found.items()},
        )

    def _is(self, node: Node) -> str:
        return f"{short(node.text.lstrip('-− '))} is {describe(self.shape(node))}"

    def _misfit(self, node: Node, message: str) -> MisfitError:
        return MisfitError(message, text=node.source, span=node.span)

    def _same(self, left: Node, right: Node, consequence: str) -> None:
        a, b = self.shape(left), self.shape(right)
        message = f"{self._is(left)} and {self._is(right)}, {consequence}."
        scalars = is_scalar(a) or is_scalar(b)
        if not (all(map(press, a + b)) if scalars else unify(a[0], b[0]) and unify(a[1], b[1])):
            square = all(resolved(rows) == resolved(columns) for rows, columns in (a, b))
            if square and scalars:
                message += " Multiply the scalar by I if you mean the identity matrix."
                if right.text == "−1":  # as a PDF gives up an exponent
                    message += " For an inverse, write ^-1."
            elif any(side.kind == "identity" and side.value for side in (left, right)):
                message += " A plain I takes the size that fits."
            else:
                message += " Look for a missing transpose, or change a shape."
            raise self._misfit(right, message)

    def _stated(self, node: Node, size: str | None) -> Open:
        return read_dimension(node.text, size, self._entries) if size else (Unknown(),)

    def _infer(self, node: Node, parts: list[Pair]) -> Pair:
        match node.kind:
            case "name":
                if node.value in self._counters:
                    return ONE_BY_ONE
                if node.value not in self.names:
                    hint = " For a product, put * before the bracket." * node.name.bracketed
                    raise node.error(
                        f'{node.text} has no shape. Give it one, such as "n x n" or "scalar".{hint}'
                    )
                return self.names[node.value]
            case "number":
                return ONE_BY_ONE
            case "identity":
                size = self._stated(node, node.value)
                return size, size
            case "zero":
                rows, columns = node.value or ("", "")
                return self._stated(node, rows), self._stated(node, columns)
            case "transpose":
                return parts[0][1], parts[0][0]
            case "sum":
                for term in node.args[1:]:
                    self._same(node.args[0], term, "so they cannot be added")
            case "product":
                return self._product(node)
            case "quotient":
                self._divisor(node)
            case "inverse" | "power" | "raised" | "trace" | "determinant":
                what = {"inverse": "an inverse", "trace": "a trace", "determinant": "a determinant"}
                if not unify(*parts[0]):
                    message = f"only a square matrix has {what.get(node.kind, 'powers')}."
                    raise self._misfit(node, f"{self._is(node.args[0])}; {message}")
                return ONE_BY_ONE if node.kind in ("trace", "determinant") else parts[0]
            case "block":
                return self._block(node)
            case "norm" | "gradient" | "covariance" | "outer":
                return self._of_vectors(node, parts)
            case "entrywise" if not is_scalar(parts[0]):
                base = node.args[0].args[0].text
                power = Reading("a matrix power", f"{base}^{{{node.args[0].value}}}")
                lead = f"{short(node.text)} raises each entry, which the checker cannot do."
                raise QuestionError(lead, node.source, node.span, [power])
        return parts[0]

    def _divisor(self, node: Node) -> None:
        above, below = node.args
        message = f"{self._is(below)}, and only a scalar can divide."
        rows, columns = self.shape(below)
        square = resolved(rows) == resolved(columns)
        if press(rows) and press(columns):
            return
        if not square:
            advice = " Multiply by its inverse, or put the whole denominator in brackets."
            raise self._misfit(below, message + advice)
        top = (
            f"({above.text})"
            if above.kind in ("sum", "negative") or "\\" in above.text
            else above.text
        )
        inverse = f"inv({below.bare.text})"
        readings = [
            Reading("the inverse on the right", f"{top}*{inverse}"),
            Reading("the inverse on the left", f"{inverse}*{top}"),
        ]
        lead = f"{message} Multiply by its inverse, on the side that you mean."
        raise QuestionError(lead, node.source, below.span, readings, replaces=node.span)

    def _vector(self, node: Node, why: str, *, rows_too: bool = True) -> Open:
        """The length of a column."""
        rows, columns = self.shape(node)
        message = f"{self._is(node)}, and {why}"
        if rows_too and is_one(rows):
            return columns
        if not press(columns):
            raise self._misfit(node, message)
        return rows

    def _of_vectors(self, node: Node, parts: list[Pair]) -> Pair:
        first, last = node.args[0], node.args[-1]
        if node.kind == "norm":
            if node.value != "F":
                why = "matrices have several norms. For Frobenius's, write ||A||_F."
                self._vector(first, why)
            return ONE_BY_ONE
        if node.kind == "gradient":
            message = f"{self._is(first)}, and a gradient is taken of a scalar."
            if not (press(parts[0][0]) and press(parts[0][1])):
                raise self._misfit(first, message)
            return self._vector(last, "a gradient is taken in a column.", rows_too=False), ONE
        why = f"{node.value or 'cov'} takes columns."
        rows, columns = (
            self._vector(arg, why, rows_too=node.kind == "outer") for arg in (first, last)
        )
        if node.value != "inner":
            return rows, columns
        if not unify(rows, columns):
            raise self._misfit(
                node, f"{self._is(first)} and {self._is(last)}, so this does not fit."
            )
        return ONE_BY_ONE

    def _product(self, node: Node) -> Pair:
        result, flat = self.shape(node.args[0]), False
        signs = node.value or " " * len(node.args)
        for i, factor in enumerate(node.args[1:]):
            following, sign = self.shape(factor), signs[i]
            if sign == "/" and is_scalar(following):
                self.question = self.question or slash_question(node.args[i], factor)
            if is_scalar(result) or is_scalar(following):
                result = following if is_scalar(result) else result
                continue
            column, row = is_one(result[1]), is_one(following[0])
            if sign == ".*" and not (column and row):
                raise _entrywise_question(node, i)
            if sign == "@" and column and row:
                self._outer = node
            elif sign == "@" and column:
                result, flat = (ONE, result[0]), True
                self.flat.setdefault(node, []).append((i, i))
            if not unify(result[1], following[0]):
                left = short(node.source[node.span[0] : node.args[i].span[1]])
                both = node.span[0], max(factor.span[1], node.args[i].span[1])
                raise MisfitError(
                    f"{left} is {describe(result)} and {self._is(factor)}, so "
                    f"{short(node.source[both[0] : both[1]])} does not fit. "
                    "Check the order and the transposes, or change a shape.",
                    text=node.source,
                    span=both,
                )
            result = result[0], following[1]
            if flat and not is_scalar(result):  # a flat array again
                result, self.flat[node][-1] = (result[1], ONE), (i, i + 1)
            flat = False
        return result

    def _block(self, node: Node) -> Pair:
        rows = node.rows
        for row in rows:
            for cell, top in zip(row, rows[0], strict=True):
                for axis, first, word in ((0, row[0], "row"), (1, top, "column")):
                    if not unify(self.shape(first)[axis], self.shape(cell)[axis]):
                        raise self._misfit(
                            cell,
                            f"{self._is(first)} and {self._is(cell)}, so they cannot share a "
                            f"{word} of blocks. Change a shape, or transpose one.",
                        )
        heights = tuple(size for row in rows for size in self.shape(row[0])[0])
        widths = tuple(size for cell in rows[0] for size in self.shape(cell)[1])
        return resolved(heights), resolved(widths)


def slash_question(quotient: Node, factor: Node) -> QuestionError | None:
    """For the scalar that follows a quotient with no space, if it is a letter, as in 1/2a."""
    if (factor.args[0] if factor.kind == "power" else factor).kind != "name":
        return None
    above, below = (arg.text for arg in quotient.args)
    return two_readings(
        quotient.source,
        (quotient.span[0], factor.span[1]),
        Reading(f"{factor.text} under the line", f"{above}/({below}*{factor.text})"),
        Reading(f"{factor.text} above it", f"({above}/{below})*{factor.text}"),
    )


def _entrywise_question(node: Node, i: int) -> QuestionError:
    place = node.args[i].span[1], node.args[i + 1].span[0]
    lead = "Here this multiplies entry by entry, which the checker cannot do."
    return QuestionError(lead, node.source, place, [Reading("the matrix product", " @ ")])
