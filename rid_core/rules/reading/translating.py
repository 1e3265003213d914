"""From a formula's tree to a value of the graph, or to an error at the part that does not fit."""

from collections.abc import Iterator
from functools import reduce
from itertools import pairwise

from ...symbolic.problem.inference import slash_question
from ...symbolic.syntax.questions import short
from ...symbolic.syntax.tree import Node
from .graph import ONE, SCALAR, Graph, Shape, Size, Value

MAX_FACTORS = 16
MAX_SIZE = Size(8, 40)
_TRANSPOSE = " Look for a missing transpose."
_TIMES_I = " Multiply the scalar by I if you mean a matrix."
_FLOOR = " Look for a missing factor or transpose. To keep each entry above a number, use max."


class Translator:
    def __init__(self, n: Size) -> None:
        self.graph, self.n = Graph(), n
        self.values: dict[str, Value] = {}

    def size(self, text: str | None) -> Size:
        """Of "n", "3" or "n+1". No text is n."""
        parts = (text or "n").split("+")
        if not all(part == "n" or (part.isdecimal() and len(part) < 4) for part in parts):
            raise ValueError(text)
        ns, plus = parts.count("n"), sum(int(part) for part in parts if part != "n")
        if not ns + plus:
            raise ValueError(text)
        return Size(ns * self.n.ns, ns * self.n.plus + plus)

    def value(self, node: Node) -> Value:
        graph = self.graph
        match node.kind:
            case "name":
                return self.values[node.value]
            case "number":
                return graph.number(float(node.value))
            case "zero" | "identity":
                return self._filled(node)
            case "group":
                return self.value(node.args[0])
            case "transpose":
                return graph.transpose(self.value(node.args[0]))
            case "negative":
                return graph.each("negate", self.value(node.args[0]))
            case "sum":
                return self._sum(node)
            case "product" | "quotient":
                return self._product(node)
            case "inverse" | "power" | "raised" | "entrywise":
                return self._power(node)
            case "trace":
                inner = self._square(node.args[0], "a trace")
                return inner if inner.scalar else graph.make("trace", [inner], SCALAR)
            case "norm":
                return graph.each("sqrt", self._squares(node))
            case "outer":
                a, b = map(self._column, node.args)
                if node.value == "inner":
                    return self._fitted(node, graph.transpose(a), b)
                return self._fitted(node, a, graph.transpose(b))
            case "function":
                return self._function(node)
            case "block":
                return self._block(node)
        raise node.error(f"{short(node.text)} cannot be part of a rule, which sees one sample.")

    def _is(self, node: Node) -> str:
        return f"{short(node.text.lstrip('-− '))} is {self.value(node)}"

    def _filled(self, node: Node) -> Value:
        try:
            if node.kind == "identity":
                return self._bounded(node, self.graph.identity(self.size(node.value)))
            rows, columns = node.value or ("1", "1")
            shape = self.size(rows), self.size(columns or rows)
            return self._bounded(node, self.graph.number(0.0, shape))
        except ValueError:
            raise node.error("A size here is n, a small number, or a sum of those.") from None

    def _bounded(self, node: Node, value: Value) -> Value:
        if any(side.ns > MAX_SIZE.ns or side.plus > MAX_SIZE.plus for side in value.shape):
            raise node.error(f"This is {value}, and a side can be {MAX_SIZE} at most.")
        return value

    def _sum(self, node: Node) -> Value:
        terms = [term for term in node.args if term.kind != "zero"] or node.args
        total = self.value(terms[0])
        for term in terms[1:]:
            negative = term.kind == "negative"
            value = self.value(term.args[0] if negative else term)
            if value.shape != total.shape:
                shapes = value.shape, total.shape
                square = SCALAR in shapes and all(rows == columns for rows, columns in shapes)
                advice = _TIMES_I if square else _FLOOR if SCALAR in shapes else _TRANSPOSE
                sides = f"{self._is(terms[0])} and {self._is(term)}"
                raise term.error(f"{sides}, so they cannot be added.{advice}")
            total = self.graph.each("subtract" if negative else "add", total, value)
        return total

    def _factors(self, node: Node, sign: str = "*") -> Iterator[tuple[str, Node]]:
        if node.kind == "product":
            yield from self._factors(node.args[0], sign)
            for between, (before, factor) in zip(node.value, pairwise(node.args), strict=True):
                # Between factors, "/" marks the b of 1/2b and does not divide.
                doubtful = between == "/" and self.value(factor).scalar
                if doubtful and (question := slash_question(before, factor)):
                    raise question
                yield from self._factors(factor, between.replace("/", " "))
        elif node.kind == "quotient":
            above, below = node.args
            yield from self._factors(above, sign)
            yield "./" if "./" in node.source[above.span[1] : below.span[0]] else "/", below
        else:
            yield sign, node

    def _product(self, node: Node) -> Value:
        graph, chain, above, below = self.graph, list[Value](), list[Value](), list[Value]()
        for sign, factor in self._factors(node):
            value = self.value(factor)
            if value.scalar:
                (below if "/" in sign else above).append(value)
            elif sign == "/":
                raise factor.error(
                    f"{self._is(factor)}, and only a scalar can divide. Multiply by inv(…), or "
                    "use ./ to divide entry by entry."
                )
            elif sign == "./" or (sign == ".*" and chain):
                left, op = graph.product(chain, [], []), "divide" if sign == "./" else "multiply"
                if not left.scalar and left.shape != value.shape:
                    raise factor.error(f"{self._is(factor)}, and entry by entry it meets {left}.")
                chain = [graph.each(op, left, value)]
            else:
                flat = sign == "@" and bool(chain) and chain[-1].shape[1] == ONE != value.shape[0]
                if flat:  # as NumPy takes a flat array
                    chain = [graph.transpose(graph.product(chain, [], []))]
                if chain and chain[-1].shape[1] != value.shape[0]:
                    before = graph.product(chain, [], [])
                    raise factor.error(
                        f"{self._is(factor)}, so it cannot multiply the {before} before it. "
                        "Check the order and the transposes."
                    )
                chain.append(value)
                if len(chain) > MAX_FACTORS:
                    raise node.error(f"A product can have {MAX_FACTORS} matrices. Name a part.")
                if (chain[0].shape[0], value.shape[1]) == SCALAR:
                    above, chain = [*above, graph.product(chain, [], [])], []
                elif flat:
                    chain = [graph.transpose(graph.product(chain, [], []))]
        return graph.product(chain, above, below)

    def _fitted(self, node: Node, left: Value, right: Value) -> Value:
        if not (left.scalar or right.scalar) and left.shape[1] != right.shape[0]:
            raise node.error(f"{left} times {right} does not fit.")
        return self.graph.matmul(left, right)

    def _square(self, node: Node, what: str) -> Value:
        value = self.value(node)
        if value.shape[0] != value.shape[1]:
            raise node.error(f"{self._is(node)}; only a square matrix has {what}.")
        return value

    def _column(self, node: Node) -> Value:
        value = self.value(node)
        if not value.thin:
            raise node.error(f"{self._is(node)}, and a vector is needed here.")
        return value if value.shape[1] == ONE else self.graph.transpose(value)

    def _squares(self, norm: Node) -> Value:
        if norm.value == "F" and not (value := self.value(norm.args[0])).thin:
            return self.graph.make("total", [self.graph.each("multiply", value, value)], SCALAR)
        value = self._column(norm.args[0])
        return self._fitted(norm, self.graph.transpose(value), value)

    def _power(self, node: Node) -> Value:
        graph, entrywise = self.graph, node.kind == "entrywise"
        node = node.args[0] if entrywise else node
        base, exponent = node.args[0], -1 if node.kind == "inverse" else node.value
        if node.kind == "power" and base.bare.kind == "norm" and exponent == 2:
            return self._squares(base.bare)
        value = self.value(base) if entrywise else self._square(base, "powers or an inverse")
        if node.kind == "raised":
            if node.value.letters != ["t"] or not value.scalar:
                raise node.error("Only a scalar can have t in its exponent, and no other letter.")
            times = graph.product(
                [], [graph.number(float(node.value.terms[0][1])), self.values["t"]], []
            )
            offset = graph.number(float(node.value.offset))
            return graph.each(
                "power", value, graph.each("add", times, offset) if offset.data else times
            )
        if entrywise and exponent not in (1, 2):
            return graph.each("power", value, graph.number(float(exponent)))
        value = graph.inverse(value) if exponent < 0 else value

        def times_itself(a: Value, b: Value) -> Value:
            return graph.each("multiply", a, b) if entrywise else self._fitted(node, a, b)

        return reduce(times_itself, [value] * abs(exponent) or [graph.identity(value.shape[0])])

    def _function(self, node: Node) -> Value:
        values = list(map(self.value, node.args))
        if (len(values) > 1) != (node.value in ("min", "max")):
            example = f"{node.value}(a, b)" if len(values) == 1 else f"{node.value}(a)"
            raise node.error(f"Write it as {example}.")
        for arg, value in zip(node.args, values, strict=True):
            if not value.thin:
                raise arg.error(f"{self._is(arg)}, and {node.value} takes scalars and vectors.")
        if len({value.shape for value in values} - {SCALAR}) > 1:
            raise node.error(f"{node.value} compares entry by entry, so the sizes must be equal.")
        if len(values) == 1:
            return self.graph.each(node.value, *values)
        return reduce(lambda a, b: self.graph.each(node.value, a, b), values)

    def _block(self, node: Node) -> Value:
        def side(cells: list[Node], axis: int) -> Size:
            sized = [cell for cell in cells if cell.kind != "zero" or cell.value] or cells
            for cell in sized:
                if self.value(cell).shape[axis] != self.value(sized[0]).shape[axis]:
                    both, word = (
                        f"{self._is(sized[0])} and {self._is(cell)}",
                        ("row", "column")[axis],
                    )
                    raise cell.error(f"{both}, so they cannot share a {word} of blocks.")
            return self.value(sized[0]).shape[axis]

        heights = [side(list(row), 0) for row in node.rows]
        widths = [side(list(column), 1) for column in zip(*node.rows, strict=True)]
        cells = [
            self.graph.number(0.0, (height, width)) if cell.kind == "zero" else self.value(cell)
            for row, height in zip(node.rows, heights, strict=True)
            for cell, width in zip(row, widths, strict=True)
        ]
        shape: Shape = _total(heights), _total(widths)
        return self._bounded(node, self.graph.make("block", cells, shape, len(widths)))


def _total(sizes: list[Size]) -> Size:
    return Size(sum(size.ns for size in sizes), sum(size.plus for size in sizes))
