"""A rule's updates in the form that the checker compares: each in nothing but the old values.

Every vector is a column here, of any length n, and a regressor that the rule builds is given.
"""

from dataclasses import replace

from ...symbolic.syntax.limits import OutOfWorkError
from ...symbolic.syntax.tree import Node
from ..planning.arrays import RESHAPES
from ..planning.graph import ONE, SCALAR, N, Shape
from ..planning.plan import Plan
from ..text.statements import is_function

_LARGEST = 400


class Updates:
    """Raises ``OutOfWorkError`` if they are too long, or hold what the checker cannot prove."""

    def __init__(self, plan: Plan) -> None:
        self.plan, reading = plan, plan.reading
        self._values = dict(plan.inputs) | (
            {reading.built: plan.row} if reading.built and plan.row else {}
        )
        self.names = {
            key: replace(node, name=reading.name(key)) for key, node in reading.inputs.items()
        }
        clock = next((key for key in reading.clocks if key in self.names), None)
        self.data = {
            "phi": reading.built or reading.roles.regressor,
            "y": reading.roles.output,
            "t": clock,
        }
        """What stands in this rule for the data of a known method."""
        self._written: dict[str, Node] = {}
        sizes: dict[str, int] = {}
        new: dict[str, Node] = {}
        for line in reading.lines:
            key = line.target.value
            if key == reading.built:
                self.names[key] = replace(line.target, name=reading.name(line.key))
                continue
            sizes[key] = sum(
                sizes.get(node.value, 1) if node.kind == "name" else 1 for node in line.value.walk()
            )
            if sizes[key] > _LARGEST:
                raise OutOfWorkError
            whole = self._formula(line.value)
            closed = whole.kind in ("name", "number", "group")
            self._written[key] = (
                whole if closed else replace(line.value.wrapped("group"), args=(whole,))
            )
            if line.state:
                new[line.key] = self._turned(line.key, self._written[key]).bare
        wanted = [plan.estimate]
        for key in wanted:
            if new[key].has("function", "picked", "blank"):
                raise OutOfWorkError
            wanted += [
                name
                for name in new[key].names()
                if name in new and name not in (*wanted, reading.built)
            ]
        self.formulas = {key: new[key] for key in wanted}
        """Unused states are left out."""
        read = {name for formula in self.formulas.values() for name in formula.names()}
        self.count = len(read - {*self.data.values()}) + len(self.data)
        """Of its inputs, as a plan counts them."""

    def shape(self, key: str) -> Shape:
        if key not in self._values:
            return SCALAR
        rows, columns = (
            N if side == self.plan.n != ONE else side for side in self._values[key].shape
        )
        return (columns, rows) if rows == ONE else (rows, columns)

    def _turned(self, key: str, node: Node) -> Node:
        value = self._values.get(key)
        return (
            node.wrapped("transpose")
            if value and value.shape[0] == ONE and not value.scalar
            else node
        )

    def _dotted(self, node: Node) -> tuple[Node, ...]:
        """The two vectors of w · x, sum(w.*x) or sum(x.^2)."""
        summed = is_function(node, "total")
        inner = node.args[0].bare if summed else node
        if summed and inner.kind == "entrywise" and inner.args[0].value == 2:
            return inner.args[0].args * 2
        values = list(filter(None, map(self.plan.parts.get, inner.args)))
        vectors = len(values) == 2 and values[0].shape == values[1].shape != SCALAR
        whole = self.plan.parts.get(node)
        product = inner.kind == "product" and inner.value == ((".*",) if summed else ("·",))
        return inner.args if product and vectors and whole and whole.scalar else ()

    def _formula(self, node: Node) -> Node:
        parts = self.plan.parts
        if node.kind == "name" and (first := self.plan.reading.clocks.get(node.value, 1)) != 1:
            shift = node.made("number", value=str(abs(first - 1)))
            return node.made(
                "sum", node, shift.wrapped("negative") if first < 1 else shift
            ).wrapped("group")
        if node.kind == "name":
            own = (
                replace(node, name=self.names[node.value].name)
                if node.value in self.names
                else node
            )
            return self._written.get(node.value) or self._turned(node.value, own)
        if node.kind == "identity":
            return replace(node, value=None)
        args = list(map(self._formula, node.args))
        if self.plan.is_idle(node):
            return args[0]
        if vectors := self._dotted(node):
            return node.made("outer", *map(self._formula, vectors), value="inner")
        reshapes = is_function(node, *RESHAPES) or node.kind == "picked"
        if reshapes and node in parts and (inner := parts.get(node.args[0])):
            same = args[0] if args[0].kind in ("name", "group") else args[0].wrapped("group")
            if parts[node] is inner:
                return same
            if inner in parts[node].args or (parts[node] in inner.args and inner.op == "transpose"):
                return (
                    same.wrapped("transpose") if "transpose" in (inner.op, parts[node].op) else node
                )
        return node.with_args(*args)
