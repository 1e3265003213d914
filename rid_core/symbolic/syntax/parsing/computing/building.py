"""Items to a tree, for the notation that only a rule has."""

from dataclasses import replace
from itertools import pairwise

from ...names import DOTS
from ...tree import Equation, Node
from .. import functions, matrices
from ..building import Builder
from ..items import Gap, Item, Source, at, cut, spelled
from ..nesting import CASES, MATRICES
from ..operators import spanning
from . import conditions
from .indexing import Pick
from .signs import COMPARISONS

_FUNCTIONS = {*functions.NUMERIC.values(), "total", "row", "conjugate"}
_STACKS = ("hstack", "vstack")
_SIGNALS = ("y", "u", "x", "d", "e", "epsilon", DOTS)


class RuleBuilder(Builder):
    def _sides(self, items: list[Item]) -> Equation:
        sides = cut(items, "=")
        if len(sides) > 1 and all(sides):
            if cells := self._row_in_round_brackets(sides[0], sides[-1]):
                return *map(self._value, sides[:-1]), self._matrix([cells], sides[-1][0])
            return tuple(map(self._value, sides))
        return (self._value(items),) if len(sides) == 1 else super()._sides(items)

    def _row_in_round_brackets(self, left: list[Item], right: list[Item]) -> list[matrices.Cell]:
        """The entries of φᵀ(t) = (−y(t−1) u(t−1)), which would otherwise be a product."""
        group = right[0]
        if right[1:] or not group.is_group("(") or self._source.has_whole_words:
            return []
        transposed = any(item.kind == "postfix" and item.value == "T" for item in left)
        if transposed and all(listed := cut(group.inside, ",")) and listed[1:]:
            return listed
        cells = _spaced_samples(group, True, self._source)
        if cells and not transposed:
            if any(i.kind == "name" and i.name.stem not in _SIGNALS for i in group.inside):
                return []
            message = (
                "This is a vector or a product. Put commas between the entries and square brackets"
                " around them, or put * between the factors."
            )
            raise self._source.error(message, group)
        return cells

    def _value(self, items: list[Item]) -> Node:
        found = conditions.conditional(items, self._value, self._source)
        return found or super()._sides(items)[0]

    def _name(self, item: Item) -> Node:
        word = item.text.lower() if self._source.has_whole_words else ""
        if word in ("true", "false"):
            return self._node("number", item, value=str(int(word == "true")))
        if word == "inf":
            return self._node("number", item, value="inf")
        if word == "nan":
            raise self._source.error("A rule computes with numbers. Give one here.", item)
        return super()._name(item)

    def _group(self, item: Item, before: Item, following: Item) -> Node:
        inside = item.inside
        if item.text == "|":
            return self._node("function", item, self._argument(item), value="bars")
        if item.text == "‖" and (kind := spelled(item.value or [])) in ("1", "infty"):
            sizes = self._node("function", item, self._argument(item), value="abs")
            return self._node("function", item, sizes, value="total" if kind == "1" else "max")
        compares = any(each.is_sign("if", *COMPARISONS) for each in inside)
        if item.text in CASES or (item.text in MATRICES and compares):
            return conditions.cases(inside, self._value, self._source)
        if (
            self._is_numpy
            and item.text == "["
            and (before.is_sign("+", "*") or following.is_sign("+", "*"))
        ):
            message = "Python joins or repeats lists here. Write all entries in one np.array([…])."
            raise self._source.error(message, item)
        if item.is_group("(", "[") and not compares:
            if cells := _spaced_samples(item, following.value == "T", self._source):
                return self._matrix([cells], item)
            raised = any(each.text == "^" and each.value == "T" for each in inside)
            added = any(a.is_sign("+", "-") and not b.touches for a, b in pairwise(inside[1:]))
            listed = any(each.is_sign(",", ";") for each in inside)
            if raised and not listed and added and self._source.starred:
                return self._node("group", item, self._argument(item))  # a book's bracket
            cells = cut(inside, ",")
            nested = all(len(cell) == 1 and cell[0].is_group("[") for cell in cells if cell)
            if len(cells) > 1 and self._is_numpy and not nested:
                return self._matrix([[cell] for cell in cells if cell], item)  # a flat array
            if len(cells) > 1 and item.text == "(" and following.value == "T":
                return self._matrix([cells], item)
        return super()._group(item, before, following)

    @property
    def _is_numpy(self) -> bool:
        return self._source.has_whole_words and self._source.numpy

    def _call(self, item: Item, function: str, arguments: list[Item], *first: Node) -> Node:
        if function == "ones":
            return self._node("function", item, self._filled(item, "zeros"), value="ones")
        if function == "block" and len(arguments) == 1:
            return spanning("group", [self._argument(arguments[0])], item, value="call")
        if function in _STACKS and self._is_numpy and len(arguments) == 1:
            listed = arguments[0].inside[0]
            if listed.is_group("(", "["):
                parts = [self._expression(cell, listed) for cell in cut(listed.inside, ",")]
                return spanning("function", parts, item, value=function)
        if function in _FUNCTIONS:
            args = [*first, *map(self._argument, arguments)]
            return spanning("function", args, item, value=function)
        return super()._call(item, function, arguments, *first)

    def _mark(self, node: Node, item: Item) -> Node:
        if isinstance(item.value, Pick):
            bracket = item.value.bracket
            indices = [self._index(part, bracket) for part in cut(bracket.inside, ",")]
            return spanning("picked", [node, *indices], item, value=bracket.text)
        marked = super()._mark(node, item)
        entrywise = item.text == ".^" or (item.text == "**" and self._source.numpy)
        return marked.wrapped("entrywise") if item.value == "power" and entrywise else marked

    def _index(self, items: list[Item], bracket: Item) -> Node:
        parts = cut(items, ":")
        if len(parts) == 1:
            return self._expression(items, bracket)
        ends = (self._value(part) if part else self._node("blank", bracket) for part in parts)
        return self._node("range", bracket, *ends)


def _spaced_samples(group: Item, transposed: bool, source: Source) -> list[matrices.Cell]:
    """The entries of a regressor such as [−y(t−1) − y(t−2) u(t−1)], which only spaces part."""
    items = group.inside
    names = [item for item in items if item.kind == "name"]
    samples = all(
        item.is_sign("-", "+")
        or isinstance(item.value, Pick)
        or (item.kind == "number" and item.text == "1")
        or item.name.stem == DOTS
        or (item.name.index and not item.name.accents)
        or (item.kind == "name" and isinstance(at(items, i + 1).value, Pick))
        for i, item in enumerate(items)
    )
    spaced = any(a.ends_operand and b.starts_operand and not b.touches for a, b in pairwise(items))
    spaced = spaced or any(item.gap >= Gap.WIDE for item in items[1:])
    repeated = len({name.name.stem for name in names}) < len(names)
    delayed = all(name.name.index and name.name.index[0].offset < 0 for name in names)
    listed = transposed or any(name.name.stem == DOTS for name in names)
    if not (samples and spaced and (listed or (group.text == "[" and (repeated or delayed)))):
        return []
    signs = [(i, item) for i, item in enumerate(items) if i and item.kind == "sign"]
    in_matlab = source.has_whole_words and any(not at(items, i + 1).touches for i, _ in signs)
    if in_matlab or any(sign.touches or sign.text == "+" for _, sign in signs):
        if source.has_whole_words:  # [a-b c] and [a - b c] have two entries there
            return matrices.at_spaces(items, source)
        raise source.error("Put commas between the entries of this vector.", group)
    cells: list[matrices.Cell] = []
    for i, item in enumerate(items):
        run_together = (
            i
            and item.touches
            and item.kind == "name"
            and at(items, i - 1).name.stem != DOTS != item.name.stem
        )
        if item.kind == "postfix" or at(items, i - 1).is_sign("-") or run_together:
            cells[-1].append(item)
        else:
            cells.append([replace(item)])
    return cells
