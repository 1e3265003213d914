"""Put all lines on one time: which index of each signal is the sample that has just arrived."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ...symbolic.syntax.indices import Index
from ...symbolic.syntax.tree import Node
from ..text.formulas import Parsed
from ..text.statements import Assignment, Statement, changed
from .flow import Flow
from .orders import MAX_ORDER, Orders
from .roles import Roles
from .times import Use


@dataclass(frozen=True)
class Timing:
    present: dict[str, int]
    """The offset of each signal's newest sample."""
    now: int
    """That of the output."""
    first: int
    """The value of the time's letter at the first sample."""
    skipped: int
    """How many samples come before the first turn of a script's loop."""
    stated: bool
    """The text itself says where its time starts."""


def moved_ahead(flow: Flow, roles: Roles, clocks: frozenset[str]) -> tuple[Statement, ...] | None:
    """An equation holds at every time, so ε(t) = … also gives the ε(t+1) that another line reads.

    None if no line reads ahead.
    """
    ahead = next((name for name in flow.names if (flow.lag(name.value) or 0) < 0), None)
    if ahead is None:
        return None
    variable, by = ahead.value.variable, -(flow.lag(ahead.value) or 0)
    others = flow.reached([variable], [roles.estimate]) & flow.stored - {roles.estimate}
    if flow.script or variable == roles.estimate or (others and variable != roles.regressor):
        line = ahead.source.count("\n", 0, flow.place(variable).span[0]) + 1
        raise ahead.error(
            f"{ahead.text} is newer than the {flow.place(variable).text} of line {line}. "
            "Write both lines for the same sample."
        )

    def later(node: Node) -> Node:
        use = node.value if node.kind == "name" else Use("")
        if use.variable in clocks and use.offset is None:
            return node.made("sum", node, node.made("number", value=str(by))).wrapped("group")
        if use.offset is None:
            return node
        name = node.name.reindexed({clock: Index(by, ((clock, 1),)) for clock in clocks})
        return replace(node, name=name, value=Use(use.variable, use.offset + by))

    def change(each: Assignment) -> Assignment:
        if each.variable != variable:
            return each
        if each not in flow.statements:
            raise ahead.error("Write this line and the condition for the same sample.")
        return replace(
            each,
            target=later(each.target),
            sides=tuple(side.rewritten(later) for side in each.sides),
        )

    return changed(flow.statements, change)


def timing(flow: Flow, roles: Roles, parsed: Parsed, orders: Orders) -> Timing:
    now = max((name.value.offset or 0 for name in flow.uses(roles.output or "")), default=0)
    present = dict.fromkeys(roles.signals, now)
    if roles.regressor and not roles.built:
        present[roles.regressor] = _regressor_offset(flow, roles, now)
    for signal, offset in present.items():
        for name in flow.uses(signal):
            if name.value.offset is not None and name.value.offset > offset:
                raise name.error(
                    f"{name.text} belongs to a later sample than the newest output, so it is not "
                    "known yet. Write every line for the same sample."
                )
    _check_not_late(flow, roles, now)
    loop, first = parsed.source.loop, parsed.first
    first = orders.whole(first) if isinstance(first, Node) else first
    timed = bool(roles.output and flow.has_time(roles.output))
    if loop is None or first is None or (loop.base is None and first == 1):
        return Timing(present, now, 1 - now, 0, first is not None)
    base = (1 if first else first + now) if loop.base is None else loop.base
    skipped = max(0, first + now - base) if timed else 0
    if skipped > 2 * MAX_ORDER:
        raise flow.place(roles.estimate).error(
            f"The loop may skip {2 * MAX_ORDER} samples at most."
        )
    return Timing(present, now, first - skipped, skipped, True)


def _offsets(names: Sequence[Node]) -> list[int]:
    return [name.value.offset for name in names if name.value.offset is not None]


def _regressor_offset(flow: Flow, roles: Roles, now: int) -> int:
    """The regressor that meets the newest output is the present one, whatever its index."""
    uses, found = flow.uses(roles.regressor or ""), roles.comparison
    if found and found.regressor and not (found.regressor.delayed or found.output.delayed):
        own, output = found.regressor.name.value.offset, found.output.name.value.offset
        if own is not None and output is not None:
            return int(own + now - output)
    offsets = _offsets(uses)
    return max(offsets + [now] * (len(offsets) < len(uses)), default=now)


def _check_not_late(flow: Flow, roles: Roles, now: int) -> None:
    """θ̂(t) beside ε(t+1) = y(t+1) − … would lag a sample behind the data."""
    if roles.estimate not in flow.timed or flow.offsets[roles.estimate] >= now:
        return
    waiting, seen = [roles.estimate], set()
    while waiting:
        for name in flow.reads[waiting.pop()]:
            use = name.value
            if use.variable == roles.output and use.offset == now:
                return
            if flow.lag(use) == 0 and use.variable not in seen:
                seen.add(use.variable)
                waiting.append(use.variable)
    place = flow.place(roles.estimate)
    raise place.error(
        f"{place.text} is older than the newest output. Write every line for the same sample."
    )
