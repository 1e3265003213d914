"""Bars such as |e|, and the brackets that pick entries or samples: X(k,:), x[1:] and u(t − d)."""

from dataclasses import dataclass, replace

from ...names import DOTS
from ..items import Item, Source, at, cut, spelled
from ..survey import index_in


@dataclass(frozen=True)
class Pick:
    """The value of a postfix item. Later passes do not look inside, so na stays one name."""

    bracket: Item


def with_bars(items: list[Item]) -> list[Item]:
    """Each pair of bars becomes a group. The lone bar of (k|k−1) stays."""
    for item in items:
        item.inside = with_bars(item.inside)
    bars = [i for i, item in enumerate(items) if item.is_sign("|")]
    if len(bars) % 2:
        return items
    for first, last in reversed(list(zip(bars[::2], bars[1::2], strict=True))):
        group = replace(items[first], kind="group", end=items[last].end)
        group.inside = items[first + 1 : last]
        items[first : last + 1] = [group]
    return items


def with_picks(items: list[Item], source: Source) -> list[Item]:
    result: list[Item] = []
    for item in items:
        item.inside = with_picks(item.inside, source)
        marks = len(result)
        while marks and result[marks - 1].kind == "postfix" and result[marks - 1].text != ".":
            marks -= 1
        owner = at(result, marks - 1)
        if not (item.is_group("(", "[") and owner.ends_operand and _picks(item, owner, source)):
            result.append(item)
            continue
        pick = Item("postfix", ".", item.start, item.end, value=Pick(item))
        # In xᵀ(n − D), the index belongs to the x.
        result.insert(marks if item.text == "(" else len(result), pick)
    return result


def _picks(bracket: Item, owner: Item, source: Source) -> bool:
    inside, rule = bracket.inside, source.rule
    assert rule
    if any(item.is_sign(":") for item in inside):
        return True
    if not (inside and bracket.touches) or owner.kind == "number":
        return False
    words = {item.name.key for item in inside if item.kind == "name"}
    simple = all(item.kind in ("name", "number") or item.is_sign("+", "-", ",") for item in inside)
    if owner.kind != "name":
        return rule.program and source.numpy and bracket.text == "[" and simple
    if not simple or words & {DOTS}:
        return False
    if len(cut(inside, ",")) > 1:
        return rule.program or bool(words & rule.clocks)
    if "end" in words:
        return True
    found = index_in(bracket)
    delayed = inside[0].name.key in rule.clocks and spelled(inside[1:2]) in ("-", "+")
    return delayed and not (found and found[0].letter)
