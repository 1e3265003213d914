"""Brackets that pick samples become names with a time, and a regressor's dots are written out."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from itertools import takewhile

from ...symbolic.syntax.indices import Index
from ...symbolic.syntax.names import DOTS
from ...symbolic.syntax.tree import Node
from ..questions import RuleError, located
from ..text.statements import Assignment, Statement, assignments, changed, names_in, reads
from .orders import MAX_ORDER, Orders

_DOTS = "Dots stand between samples of one signal, as in [u(t-1), ..., u(t-n_b)]."
_DOTS += " Write other entries out."
_NEW_AXIS = ("None", "newaxis")


@dataclass(frozen=True, eq=False)
class Entries:
    """The value of a "picked" node, counted as Python counts. None adds an axis."""

    axes: tuple[int | slice | None, ...]
    label: str

    def __str__(self) -> str:
        return self.label


class Sampler:
    def __init__(
        self, statements: Sequence[Statement], orders: Orders, clocks: Collection[str]
    ) -> None:
        self._orders, self._clocks = orders, clocks
        named = [each.target for each in assignments(statements)]
        self._vectors = {
            node.value for node in named if node.kind == "name" and not node.name.bracketed
        }
        self._vectors |= {node.value for node in reads(statements) if not node.name.parts}
        timed = [
            node.name for node in (*named, *reads(statements)) if node.name.letters & set(clocks)
        ]
        self._computed = {name.name.plain.key for name in names_in(*named)}
        self._timed = {name.plain.key for name in timed if name.bracketed or len(name.parts) == 1}
        picks = (
            node
            for each in assignments(statements)
            for side in (each.target, *each.sides)
            for node in side.walk()
        )
        self._timed |= {
            node.args[0].value
            for node in picks
            if node.kind == "picked" and self._time_axis(node) is not None
        }
        self._vectors -= self._timed
        self.descriptions: list[Assignment] = []
        """Lines such as w(n) = [w_0(n), …, w_{M−1}(n)], which only name a vector's entries."""

    def read(self, statements: Sequence[Statement]) -> tuple[Statement, ...]:
        return changed(statements, self._assignment, lambda test: test.rewritten(self._node))

    def _assignment(self, each: Assignment) -> Assignment | None:
        target = each.target.rewritten(self._node)
        if each.target.kind == "picked" and each.target.value == "(" and len(each.target.args) == 3:
            owner = target.args[0] if target.kind == "transpose" else target
            target = (
                owner.made("function", owner, value="column") if owner.kind == "name" else target
            )
        try:
            return replace(
                each, target=target, sides=tuple(side.rewritten(self._node) for side in each.sides)
            )
        except _OnlyDescribesError:
            self.descriptions.append(each)
            return None
        except RuleError as fault:
            owner = next(node for node in target.walk() if node.kind == "name")
            return Assignment(owner, (), fault=fault)

    def _node(self, node: Node) -> Node:
        if node.kind == "block" and any(cell.value == DOTS for cell in node.args):
            return self._without_dots(node)
        if node.kind == "name" and node.name.bracketed and node.name.plain.key in self._vectors:
            (index, *more), square = node.name.index, node.text.endswith("]")
            if not (more or index.terms) and (square or index.offset > 0):  # theta(2) and x[0]
                label = f"[{index}]" if square else f"({index})"
                entries = Entries((index.offset - (not square),), label)
                return node.made("picked", node.named(node.name.plain), value=entries)
        if node.kind != "picked":
            return node
        axis, (owner, *indices) = self._time_axis(node), node.args
        fixed = [index for index in indices if index.kind != "range"]
        if (
            axis is None and owner.value in self._timed and len(fixed) == 1 and indices[1:]
        ):  # θ(:, 1)
            found = node.named(
                owner.name.with_part(str(self._orders.whole(fixed[0])), bracketed=True)
            )
            return (
                found.wrapped("transpose")
                if node.value == "(" and fixed[0] is indices[0]
                else found
            )
        return (
            self._entries(node, node.args[0], node.args[1:])
            if axis is None
            else self._sample(node, axis)
        )

    def _time_axis(self, node: Node) -> int | None:
        timed = (
            i for i, index in enumerate(node.args[1:]) if set(index.names()) & set(self._clocks)
        )
        return next(timed, None)

    def _sample(self, node: Node, axis: int) -> Node:
        owner, *indices = node.args
        time, matlab = indices.pop(axis), node.value == "("
        if owner.kind != "name":
            raise _error("A time index goes on a name, and not on a bracket.", node)
        clock = next(key for key in time.names() if key in self._clocks)
        cells = [
            node.named(owner.name.with_part(str(Index(offset, ((clock, 1),))), bracketed=True))
            for offset in self._offsets(time, matlab)
        ]
        whole = [index for index in indices if _is_whole_axis(index)]
        if time.kind == "range" and len(cells) == 1 and not matlab:
            return node.made("function", *cells, value="column" if axis else "row")
        if time.kind == "range" and whole:
            block = node.made("block", *cells, value=len(cells))
            return block.wrapped("transpose") if axis == 0 else block
        if time.kind == "range":
            return node.made("function", *cells, value="window" if matlab else "vstack")
        (found,) = cells
        others = [index for index in indices if index not in whole]
        if any(index.value in _NEW_AXIS for index in others):
            return node.made(
                "function", found, value="row" if indices[0] in others and whole else "column"
            )
        only_column = len(indices) == 1 and all(
            each.kind != "range" and self._orders.whole(each) == matlab for each in others
        )
        if others and not only_column:
            if owner.value in self._computed:
                return self._entries(node, found, indices)
            raise _error(
                "A rule takes each sample whole. Choose the columns in the data themselves.", node
            )
        return found.wrapped("transpose") if matlab and axis == 0 and len(whole) == 1 else found

    def _offsets(self, time: Node, matlab: bool) -> Sequence[int]:
        ends, step = [time, time], 1
        if time.kind == "range":
            ends = list(time.args)
            stride = ends.pop(1 if matlab else 2) if len(ends) == 3 else None
            step = self._orders.whole(stride) if stride and stride.kind != "blank" else 1
        pairs = [self._orders.linear(end) if end.kind != "blank" else (0, 0) for end in ends]
        if [steps for steps, _ in pairs] != [1, 1] or not step:
            message = (
                "A rule keeps a fixed number of past samples, as in u(k:-1:k-3) or u[k-3:k+1]."
            )
            raise _error(message, time)
        (_, first), (_, last) = pairs
        inclusive = matlab or time.kind != "range"
        return _limited(range(first, last + inclusive * (1 if step > 0 else -1), step), time)

    def _entries(self, node: Node, owner: Node, indices: Sequence[Node]) -> Node:
        matlab = node.value == "("

        def place(index: Node) -> int | None:
            if index.kind == "blank":
                return None
            from_end, number = self._orders.linear(index, ("end",))
            if matlab and (number > 0) == bool(from_end):
                raise _error("MATLAB counts entries from 1 to end.", index)
            return number - matlab

        axes: list[int | slice | None] = []
        for index in indices:
            if index.kind != "range":
                axes.append(None if index.value in _NEW_AXIS else place(index))
                continue
            ends = list(index.args)
            stride = ends.pop(1 if matlab else 2) if len(ends) == 3 else None
            step = self._orders.whole(stride) if stride and stride.kind != "blank" else 1
            if abs(step) != 1 or len(ends) != 2:
                raise _error("A range of entries goes in steps of 1 or -1.", index)
            first, last = map(place, ends)
            if matlab and last is not None:
                last = None if last + step == (0 if step > 0 else -1) else last + step
            axes.append(slice(first, last, step))
        typed = node.source[node.args[0].span[1] : node.span[1]]
        label = "".join(
            each
            for each in typed.replace("−", "-")
            if each in "()[]:,+-" or (each.isascii() and each.isalnum())
        )
        return node.made("picked", owner, value=Entries(tuple(axes), label))

    def _without_dots(self, block: Node) -> Node:
        cells = list(block.args)
        others = [cell for cell in cells if cell.value != DOTS]
        if (
            others
            and len({(cell.kind, cell.value) for cell in others}) == 1
            and not others[0].args
            and others[0].kind != "name"
        ):
            ones = block.made("function", block.made("zero", value=("n", "1")), value="ones")
            filled = block.made("product", others[0], ones, value=("*",))
            return (
                others[0]
                if others[0].kind == "zero"
                else filled
                if block.value == 1
                else filled.wrapped("transpose")
            )
        if (
            all(cell.kind == "name" for cell in others)
            and len({cell.name.plain for cell in others}) > 1
            and len({self._time(cell) for cell in others}) == 1
        ):
            raise _OnlyDescribesError
        while DOTS in (values := [cell.value for cell in cells]):
            at = values.index(DOTS)
            if not 0 < at < len(cells) - 1 or block.value not in (1, len(block.args)):
                raise _error(_DOTS, block)
            start, run = self._run(cells[:at], cells[at + 1], block)
            cells[start : at + 2] = run
        return replace(block, args=tuple(cells), value=1 if block.value == 1 else len(cells))

    def _run(self, before: list[Node], last: Node, block: Node) -> tuple[int, list[Node]]:
        """The cells that dots stand for, from the first of their run, and the place of that."""
        signal, end = _signal(last), self._time(last)
        alike = list(takewhile(lambda cell: _signal(cell) == signal, reversed(before)))[:2]
        times = [self._time(cell) for cell in reversed(alike)]
        if signal is None or end is None or not times or None in times:
            raise _error(_DOTS, block)
        first, *second = (time or 0 for time in times)
        has_order = bool(re.search(r"[-−]\s*[^\s0-9]", last.text.lstrip("-− ")))
        step = second[0] - first if second else 1 if end > first and not has_order else -1
        if not step or (end - first) % step:
            raise _error(_DOTS, block)
        offsets = _limited(range(first, end + step, step), block)
        return len(before) - len(alike), [_moved(alike[-1], offset - first) for offset in offsets]

    def _time(self, cell: Node) -> int | None:
        indices = [index for name in names_in(cell) for index in name.name.index]
        return indices[0].offset if indices and indices[0].letter in self._clocks else None


def _signal(cell: Node) -> object:
    """What a cell is apart from its time, if it reads one sample."""
    parts = [
        (node.kind, node.name.plain if node.kind == "name" else node.value) for node in cell.walk()
    ]
    return parts if len(names_in(cell)) == 1 else None


class _OnlyDescribesError(Exception):
    """Dots stand between the names of a vector's entries."""


def _is_whole_axis(index: Node) -> bool:
    return index.kind == "range" and all(end.kind == "blank" for end in index.args)


def _limited(offsets: range, place: Node) -> range:
    if not offsets or max(abs(offsets[0]), abs(offsets[-1])) > MAX_ORDER:
        raise _error(f"This must hold a sample, and go back by {MAX_ORDER} samples at most.", place)
    return offsets


def _moved(formula: Node, by: int) -> Node:
    def change(node: Node) -> Node:
        if node.kind != "name":
            return replace(node)
        clock = node.name.index[0].letter
        return node.named(node.name.reindexed({clock: Index(by, ((clock, 1),))}))

    return formula.rewritten(change)


def _error(message: str, place: Node) -> RuleError:
    return located(place.error(message), place.source)
