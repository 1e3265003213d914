"""Items to a tree: the meaning of each name, number, bracket, function and exponent."""

import re
from collections.abc import Collection
from dataclasses import replace
from functools import reduce

from ..indices import Index
from ..limits import MAX_DIGITS, MAX_POWER
from ..questions import Reading
from ..tree import Equation, Kind, Node
from . import functions, matrices, operators
from .commands import BOLD_FONTS
from .items import Item, Source, at, cut, spelled
from .nesting import MATRICES
from .operators import product, spanning

_UNARY: dict[str, Kind] = {
    "inv": "inverse",
    "transpose": "transpose",
    "trace": "trace",
    "det": "determinant",
    "norm": "norm",
    "E": "expectation",
    "cov": "covariance",
    "sum": "series",
}
_BINARY: dict[str, Kind] = {
    "frac": "quotient",
    "grad": "gradient",
    "cov": "covariance",
    "outer": "outer",
    "inner": "outer",
}
_SIZE = re.compile("[1-9][0-9]*|[a-zMN]|n[a-z0-9]|[0-9]+[a-z]")
"""What under an I is a size. I_F and I_max are names."""
_SIZES = re.compile(r"[A-Za-z0-9]+(\+[A-Za-z0-9]+)*")


def _is_bold_vector(item: Item) -> bool:
    """A bold small letter, or a bracket that only adds and scales such letters."""
    if item.is_group("("):
        simple = all(
            each.kind in ("name", "number") or each.is_sign("+", "-") for each in item.inside
        )
        return simple and any(map(_is_bold_vector, item.inside))
    return item.kind == "name" and item.name.stem.islower() and item.font in BOLD_FONTS


class Builder:
    def __init__(self, source: Source, known: Collection[str], values: Collection[str]) -> None:
        self._source, self._known, self._values = source, known, values

    def equation(self, items: list[Item]) -> Equation:
        first, *rest = items
        if not rest and first.kind == "call" and first.text in functions.COMPARISONS:
            if len(first.inside) < 2:
                raise self._source.error(f"{first.text} needs two sides to compare.", first)
            return tuple(map(self._argument, first.inside))
        return self._sides(items)

    def _sides(self, items: list[Item]) -> Equation:
        for i, item in enumerate(items):
            before, after, mark = (at(items, i + step) for step in (-1, 1, 2))
            dotted = item.is_sign("·") and mark.kind != "postfix" and not self._source.numeric
            if dotted and _is_bold_vector(before) and _is_bold_vector(after):
                readings = Reading("the dot product", "^T "), Reading("a plain product", "*")
                lead = "Between two bold small letters, this sign may mean a dot product."
                raise self._source.ask(item, *readings, lead=lead)
        operands = [
            self._operand(item, at(items, i - 1), at(items, i + 1)) for i, item in enumerate(items)
        ]
        return operators.sides(items, operands, self._mark, self._source)

    def _expression(self, items: list[Item], around: Item) -> Node:
        if not items:
            raise self._source.error("Something is missing inside these brackets.", around)
        if equals := next((item for item in items if item.is_sign("=")), None):
            raise self._source.error("An = cannot stand inside brackets.", equals)
        return self._sides(items)[0]

    def _argument(self, group: Item) -> Node:
        return self._expression(group.inside, group)

    def _node(self, kind: Kind, item: Item, *args: Node, value: object = None) -> Node:
        return Node(kind, args, item.span, self._source.text, value)

    def _operand(self, item: Item, before: Item, following: Item) -> Node | None:
        match item.kind:
            case "name":
                return self._name(item)
            case "number":
                return self._number(item)
            case "group":
                return self._group(item, before, following)
            case "call":
                return self._call(item, item.text, item.inside)
        return None

    def _name(self, item: Item) -> Node:
        name = item.name
        if name.stem != "I" or name.accents or name.sign or name.key in self._known:
            return self._node("name", item).named(name)
        if item.font in ("mathcal", "mathscr"):
            raise self._source.error("I is the identity, in any font. Call this matrix R.", item)
        if not name.parts:
            return self._node("identity", item)
        sizes = {size for part in name.parts for size in part.split("×")}
        size = sizes.pop()
        if not sizes and all(map(_SIZE.fullmatch, size.split("+"))):
            return self._node("identity", item, value=self._in_typed_order(size, item))
        return self._node("name", item).named(name)

    def _in_typed_order(self, size: str, item: Item) -> str:
        """An index has its letters sorted, but the blocks of n+k keep their order."""
        typed = self._source[item].partition("_")[2]
        return "+".join(sorted(size.split("+"), key=typed.find))

    def _number(self, item: Item) -> Node:
        text = item.text.lower().removesuffix(".")
        if "/" in text:
            above, below = (
                self._node("number", item, value=part or "1") for part in text.split("/")
            )
            return self._node("group", item, self._node("quotient", item, above, below))
        digits, _, exponent = text.partition("e")
        if len(digits) > MAX_DIGITS or len(exponent) > 6 or abs(int(exponent or 0)) > MAX_DIGITS:
            message = f"A number can have {MAX_DIGITS} digits. Use a shorter one."
            raise self._source.error(message, item)
        # Nobody writes 1e for the letter e, and a program would write 2*e.
        doubtful = digits != "1" and "." not in digits and not self._source.is_program
        if exponent[:1] in ("+", "-") and "e" in self._values and doubtful:
            power = Reading("a power of ten", f"({digits}*10^{int(exponent)})")
            raise self._source.ask(
                item, power, Reading("the letter e", f"{digits}*e {exponent[0]} {exponent[1:]}")
            )
        if item.value:  # a subscript
            sizes = re.split("[·,x]", spelled(item.value))
            if text != "0" or len(sizes) > 2 or not all(map(_SIZES.fullmatch, sizes)):
                raise self._source.error("A subscript goes on a name, or gives 0 its size.", item)
            return self._node("zero", item, value=(sizes[0], sizes[1] if sizes[1:] else ""))
        return self._node("zero", item) if text == "0" else self._node("number", item, value=text)

    def _group(self, item: Item, before: Item, following: Item) -> Node:
        if item.text == "‖":
            kind = spelled(item.value or [])
            if kind not in ("", "2", "F"):
                message = "The checker has the Euclidean norm, and Frobenius's. Write this one out."
                raise self._source.error(message, item)
            return self._node("norm", item, self._argument(item), value=kind)
        if item.text in MATRICES:
            matrix = self._matrix(matrices.environment(item), item)
            return self._node("determinant", item, matrix) if item.text == "vmatrix" else matrix
        if item.text == "[":
            return self._matrix(matrices.square(item, before, following, self._source), item)
        return self._node("group", item, self._argument(item))

    def _matrix(self, rows: matrices.Rows, item: Item) -> Node:
        if len({len(row) for row in rows}) != 1:
            message = "Every row of a block matrix needs the same number of blocks."
            raise self._source.error(message, item)
        return self._block(item, [[self._expression(cell, item) for cell in row] for row in rows])

    def _block(self, item: Item, rows: list[list[Node]]) -> Node:
        cells = [cell for row in rows for cell in row]
        return self._node("block" if len(cells) > 1 else "group", item, *cells, value=len(rows[0]))

    def _call(self, item: Item, function: str, arguments: list[Item], *first: Node) -> Node:
        """``first`` is the owner of a method: the A of A.dot(B)."""
        if function in functions.COMPARISONS:
            message = f"{function} is a whole equation, so it must stand alone on its line."
            raise self._source.error(message, item)
        if function in ("eye", "zeros") and not first:
            return self._filled(item, function)
        if function in ("hstack", "vstack", "multi_dot") and len(arguments) == 1:
            (listed, *more) = arguments[0].inside
            if listed.is_group("(", "[") and not more:
                arguments = [replace(listed, inside=cell) for cell in cut(listed.inside, ",")]
        if function == "block" and len(arguments) == 1:
            self._refuse_flat_array(item, arguments[0])
        exponent = Index.read(spelled(arguments[1].inside)) if len(arguments) == 2 else None
        if function == "matrix_power" and exponent and not first:
            base = self._node("group", item, self._argument(arguments[0]))
            return self._power(base, item, exponent)
        args = [*first, *map(self._argument, arguments)]
        value = function if function in ("inner", "outer") else None if first else item.value
        if kind := {1: _UNARY, 2: _BINARY}.get(len(args), {}).get(function):
            if kind == "gradient" and args[1].kind != "name":
                raise args[1].error("A gradient is taken in one name, as in grad(V, theta).")
            return spanning(kind, args, item, value=value)
        return self._combined(item, function, args)

    def _combined(self, item: Item, function: str, args: list[Node]) -> Node:
        """The functions that stand for a product or a block matrix."""
        enclosed = [
            arg.wrapped("group") if arg.kind in ("sum", "product", "quotient") else arg
            for arg in args
        ]
        match function, len(args):
            case "solve", 2:
                whole = product(args[0].wrapped("inverse"), "\\", enclosed[1])
            case ("dot", 2) | ("multi_dot", _):
                whole = reduce(lambda left, right: product(left, "@", right), enclosed)
            case "block", 1:
                return args[0]
            case "hstack", _:
                return self._block(item, [args])
            case "vstack", _:
                return self._block(item, [[arg] for arg in args])
            case "blkdiag", count if count <= 6:
                rows = [
                    [arg if arg is own else self._node("zero", item) for arg in args]
                    for own in args
                ]
                return self._block(item, rows)
            case _:
                message = f"{function} cannot take these arguments. {self._source.offer}"
                raise self._source.error(message, item)
        return spanning("group", [whole], item, value="call")

    def _refuse_flat_array(self, item: Item, argument: Item) -> None:
        outer = argument.inside[0]
        if not (outer.is_group("[") and at(outer.inside, 0).is_group("[")):
            message = "Give this its rows: [[a], [b]] is a column, and [[a, b]] a row."
            raise self._source.error(message, item)

    def _filled(self, item: Item, function: str) -> Node:
        sizes = item.value
        if function == "zeros" and len(sizes) <= 2:
            return self._node("zero", item, value=(sizes[0], sizes[1] if sizes[1:] else ""))
        if len(set(sizes)) > 1 or len(sizes) > 2:
            raise self._source.error("An identity is square. Write it as eye(n).", item)
        return self._node("identity", item, value=sizes[0] or None)

    def _mark(self, node: Node, item: Item) -> Node:
        if item.value == "-T":
            return spanning("transpose", [spanning("inverse", [node], item)], item)
        if item.value == "T":
            return spanning("transpose", [node], item)
        if not isinstance(item.value, Index):
            return self._call(item, item.value, item.inside, node)
        power = self._power(node, item, item.value)
        entrywise = item.text == ".^" or (item.text == "**" and self._source.numpy)
        return power.wrapped("entrywise") if entrywise else power

    def _power(self, node: Node, item: Item, exponent: Index) -> Node:
        kind: Kind = "raised" if exponent.terms else "inverse" if exponent.offset == -1 else "power"
        result = spanning(kind, [node], item, value=exponent if exponent.terms else exponent.offset)
        if abs(exponent.offset) > MAX_POWER:
            raise result.error(f"Powers go up to {MAX_POWER}. Use a smaller one.")
        if node.kind in ("power", "raised", "entrywise") and node.value != 1:
            raise result.error("A power of a power can be read in two ways. Add brackets.")
        return result
