"""From a formula's tree to a value of the graph, or to an error at the part that does not fit."""

import math
import re
from collections.abc import Iterator
from functools import reduce
from itertools import pairwise

from ...symbolic.problem.inference import slash_question
from ...symbolic.syntax.names import Name
from ...symbolic.syntax.questions import Reading as Meaning
from ...symbolic.syntax.questions import short, two_readings
from ...symbolic.syntax.tree import Node
from ..reading.reading import Reading
from ..text.statements import is_function
from . import arrays, functions
from .context import Context, Manner
from .graph import ONE, SCALAR, Value, in_order

MAX_FACTORS = 16
_TRANSPOSE = " Look for a missing transpose."
_TIMES_I = " Multiply the scalar by I if you mean a matrix."
_ONES = " To add it to every entry, multiply it by ones(n, n)."
_OUTER = " For the matrix of two flat arrays, write np.outer(a, b)."
_FACTOR = " Look for a missing factor or transpose."


class Translator(Context):
    def __init__(self, reading: Reading, manner: Manner) -> None:
        super().__init__(reading, manner)
        self.outer_products: list[Node] = []
        """Those of the form a @ b.T, which are numbers if the arrays are flat."""
        self.has_flat_products = False
        self._by_entry: set[Value] = set()

    def _value(self, node: Node) -> Value:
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
                inner = self.value(node.args[0])
                flat = inner.thin and self.reading.source.has_flat_arrays
                return inner if flat else graph.transpose(inner)
            case "negative":
                return graph.each("negate", self.value(node.args[0]))
            case "sum":
                return self._sum(node)
            case "product" | "quotient":
                return self._product(node)
            case "inverse" | "power" | "entrywise":
                return self._power(node)
            case "trace":
                inner = self.square(node.args[0], "a trace")
                return inner if inner.scalar else graph.make("trace", [inner], SCALAR)
            case "norm":
                return graph.each("sqrt", self._squares(node))
            case "outer":
                a, b = map(self.column, node.args)
                if node.value == "inner":
                    return self._fitted(node, graph.transpose(a), b)
                return self._fitted(node, a, graph.transpose(b))
            case "function":
                return functions.applied(node, self)
            case "block":
                return arrays.block(node, self)
            case "picked":
                return arrays.picked(node, self)
            case "blank":
                return graph.number(math.nan)
        raise node.error(f"{short(node.text)} cannot be part of a rule, which sees one sample.")

    def _filled(self, node: Node) -> Value:
        try:
            if node.kind == "identity":
                return self.bounded(node, self.graph.identity(self._side or self.size(node.value)))
            rows, columns = node.value or ("1", "1")
            flat = self.dialect.numpy and node.value and "[" not in node.text and not columns
            shape = self.size(rows), ONE if flat else self.size(columns or rows)
            return self.bounded(node, self.graph.number(0.0, shape))
        except ValueError:
            raise node.error("A size here is n, a small number, or a sum of those.") from None

    def _sum(self, node: Node) -> Value:
        terms = [term for term in node.args if term.kind != "zero"] or node.args
        parts = [
            term.args[0] if i and term.kind == "negative" else term for i, term in enumerate(terms)
        ]
        values = list(map(self.value, parts))
        if self.manner.loose:
            like = next(
                (
                    v
                    for part, v in zip(parts, values, strict=True)
                    if not self._is_multiple_of_i(part)
                ),
                values[0],
            )
            # I − φᵀK has its factors in the wrong order, and λI + φᵀPφ has not.
            doubtful = like.op == "number" or any(term.kind == "negative" for term in terms)
            if not (like.scalar and doubtful):
                values = [self.sized(part, like) for part in parts]
        total = values[0]
        for term, value in zip(terms[1:], values[1:], strict=True):
            turned = self.is_flat and total.thin and value.shape == total.shape[::-1]
            value = self.graph.transpose(value) if turned else value
            spreads = value.shape != total.shape and self._spreads(total, value)
            if value.shape != total.shape and not spreads:
                shapes = value.shape, total.shape
                square = SCALAR in shapes and all(rows == columns for rows, columns in shapes)
                advice = (
                    _TIMES_I + _ONES * self.dialect.program
                    if square
                    else _FACTOR
                    if SCALAR in shapes
                    else _TRANSPOSE
                )
                advice = (
                    _OUTER
                    if square
                    and self.reading.source.has_flat_arrays
                    and re.search("@|dot", term.text)
                    else advice
                )
                sides = f"{self.described(terms[0])} and {self.described(term)}"
                raise term.error(f"{sides}, so they cannot be added.{advice}")
            total = self.graph.each("subtract" if term.kind == "negative" else "add", total, value)
            self._by_entry |= {total} if spreads else set()
        return total

    def _spreads(self, *pair: Value) -> bool:
        """Whether a scalar is added to each entry. In a book, only a constant is."""
        scalar, vector = sorted(pair, key=lambda value: not value.scalar)
        if not (self.manner.loose and scalar.scalar and vector.thin):
            return False
        read = {value.data for value in in_order([scalar]) if value.op == "input"}
        return (
            self.dialect.program or read <= {*self.reading.constants} or self._is_by_entry(vector)
        )

    def _is_by_entry(self, value: Value) -> bool:
        """Whether the text shows that this vector is a list of separate numbers, as √v is."""
        if not (self.manner.loose and value.thin):
            return False
        waiting, seen = [value], set[Value]()
        while waiting:
            if (each := waiting.pop()) in self._by_entry or each.op in (
                "sqrt",
                "abs",
                "power",
                "max",
            ):
                return True
            seen.add(each)
            waiting += (arg for arg in each.args if arg.shape == value.shape and arg not in seen)
        return False

    def _factors(self, node: Node, sign: str = "*") -> Iterator[tuple[str, Node]]:
        if node.kind == "product":
            yield from self._factors(node.args[0], sign)
            for between, (before, factor) in zip(node.value, pairwise(node.args), strict=True):
                # Between factors, "/" marks the b of 1/2b and does not divide.
                doubtful = between == "/" and self.value(factor).scalar
                if doubtful and (question := slash_question(before, self._as_letter(factor))):
                    raise question
                yield from self._factors(factor, between.replace("/", " "))
        elif node.kind == "quotient":
            above, below = node.args
            yield from self._factors(above, sign)
            yield "./" if "./" in node.source[above.span[1] : below.span[0]] else "/", below
        else:
            yield sign, node

    def _as_letter(self, factor: Node) -> Node:
        """The bracket of 1/t(t+1) is as doubtful as the letter of 1/2t."""
        names = set(factor.names())
        return factor.named(Name("t")) if names and names <= self.reading.clocks.keys() else factor

    def _product(self, node: Node) -> Value:
        graph, chain, above, below = self.graph, list[Value](), list[Value](), list[Value]()
        for sign, factor in self._factors(node):
            value = self.value(factor)
            if value.scalar:
                (below if "/" in sign else above).append(value)
                continue
            sign, value = self._meant(sign, chain, value)
            if sign == "/":
                raise factor.error(
                    f"{self.described(factor)}, and only a scalar can divide. Multiply by inv(…), "
                    "or use ./ to divide entry by entry. A product below the line needs brackets."
                )
            if sign == "./" or (sign == ".*" and chain):
                left, op = graph.product(chain, [], []), "divide" if sign == "./" else "multiply"
                if not left.scalar and left.shape != value.shape:
                    raise factor.error(
                        f"{self.described(factor)}, and entry by entry it meets {left}."
                    )
                chain = [graph.each(op, left, value)]
                self._by_entry.add(chain[0])
                continue
            flat = sign == "@" and bool(chain) and chain[-1].shape[1] == ONE != value.shape[0]
            if (
                sign == "@"
                and chain
                and chain[-1].shape[1] == ONE
                and factor.kind == "transpose"
                and not flat
            ):
                self.outer_products.append(node)
            if flat:  # as NumPy takes a flat array
                self.has_flat_products = True
                chain = [graph.transpose(graph.product(chain, [], []))]
            if chain and chain[-1].shape[1] != value.shape[0]:
                before = graph.product(chain, [], [])
                raise factor.error(
                    f"{self.described(factor)}, so it cannot multiply the {before} before it. "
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

    def _meant(self, sign: str, chain: list[Value], value: Value) -> tuple[str, Value]:
        """The operation that a sign stands for, where it cannot be that of matrix algebra."""
        graph, dialect = self.graph, self.dialect
        if not self.manner.loose:
            return sign, value
        if sign == "/":
            if dialect.numpy or self._is_by_entry(value):
                return "./", value
            square = value.shape[0] == value.shape[1]
            return (
                ("*", graph.inverse(value))
                if square and dialect.program and chain
                else (sign, value)
            )
        if not chain:
            return sign, value
        left = graph.product(chain, [], [])
        if sign == ".*" and left.shape[1] == ONE == value.shape[0] and not self.is_flat:
            return "*", value  # a column times a row, by broadcasting
        if (
            self.is_flat
            and sign in ("@", ".*")
            and value.shape[0] == ONE
            and not (sign == "@" and left.shape[1] == ONE)
        ):
            return sign, graph.transpose(value)
        if sign in ("*", " ", "·") and left.thin and left.shape == value.shape:
            if self._is_by_entry(left) and not dialect.program:
                return ".*", value
            return ("@", value) if sign == "·" and value.shape[1] == ONE else (sign, value)
        return sign, value

    def _fitted(self, node: Node, left: Value, right: Value) -> Value:
        if not (left.scalar or right.scalar) and left.shape[1] != right.shape[0]:
            raise node.error(f"{left} times {right} does not fit.")
        return self.graph.matmul(left, right)

    def _squares(self, norm: Node) -> Value:
        if norm.value == "F" and not (value := self.value(norm.args[0])).thin:
            return self.graph.make("total", [self.graph.each("multiply", value, value)], SCALAR)
        value = self.column(norm.args[0])
        return self._fitted(norm, self.graph.transpose(value), value)

    def _is_regressor(self, node: Node) -> bool:
        own = self.values.get(self.reading.built or self.reading.roles.regressor or "")
        return bool(own and self.graph.column(own) is self.graph.column(self.value(node)))

    def _power(self, node: Node) -> Value:
        graph, entrywise = self.graph, node.kind == "entrywise"
        node = node.args[0] if entrywise else node
        if is_function(node, "power"):
            return functions.power(node, self, entrywise=True)
        base, exponent = node.args[0], -1 if node.kind == "inverse" else node.value
        length = is_function(base.bare, "bars") and self._is_regressor(base.bare.args[0])
        if node.kind == "power" and (base.bare.kind == "norm" or length) and exponent == 2:
            return self._squares(base.bare)
        value = self.value(base)
        if (
            self.manner.loose
            and value.thin
            and not value.scalar
            and not self.dialect.program
            and not entrywise
        ):
            if exponent == 2 and self._is_regressor(base):
                name = base.name.label if base.kind == "name" else base.text
                whole, each = (
                    Meaning("its squared length", f"norm({name})^2"),
                    Meaning("each entry's square", f"({name}).^2"),
                )
                raise two_readings(node.source, node.span, whole, each)
            entrywise = exponent > 1
        value = value if entrywise else self.square(base, "powers or an inverse")
        if entrywise:
            self._by_entry.add(graph.each("multiply", value, value))
        if entrywise and exponent not in (1, 2):
            return graph.each("power", value, graph.number(float(exponent)))
        value = graph.inverse(value) if exponent < 0 else value

        def times_itself(a: Value, b: Value) -> Value:
            return graph.each("multiply", a, b) if entrywise else self._fitted(node, a, b)

        return reduce(times_itself, [value] * abs(exponent) or [graph.identity(value.shape[0])])
