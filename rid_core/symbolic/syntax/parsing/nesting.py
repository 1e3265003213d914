"""Brackets, bars and environments become groups that hold their contents."""

from dataclasses import replace

from ..limits import MAX_DEPTH
from .items import Gap, Item, Source, at

_CLOSERS = {"(": ")", "[": "]", "{": "}", "\\{": "\\}", "‖": "‖", "<": ">"}
MATRICES = {"bmatrix", "pmatrix", "Bmatrix", "matrix", "smallmatrix", "array", "vmatrix"}
MATRICES |= {"bsmallmatrix", "psmallmatrix"}
CASES = {"cases", "dcases"}
LAYOUTS = {"align", "aligned", "alignat", "equation", "eqnarray", "split", "gather", "gathered"}
LAYOUTS |= {"multline", "displaymath", "math", "flalign", "subequations"}


def nest(items: list[Item], source: Source) -> list[Item]:
    stack = [Item("group", "", 0, 0)]
    items = _environments(items, source)
    if (
        sum(item.is_sign("|") for item in items) > 1
        and sum(item.is_sign("‖") for item in items) == 1
    ):
        items = [half for item in items for half in _halves(item, source)]  # |A||B|
    for i, item in enumerate(items):
        inside, open_now = stack[-1].inside, stack[-1].text
        closes_bar = open_now == "‖" and at(inside, len(inside) - 1).ends_operand
        closers = [")", "]", "}", "\\}", *"‖" * closes_bar, *">" * (open_now == "<")]
        if item.kind == "end" or item.is_sign(*closers):
            _close(stack, item, source)
        elif item.kind == "begin" or (item.is_sign(*_CLOSERS) and _opens(items, i, source)):
            stack.append(replace(item, kind="group", inside=[]))
            if len(stack) > MAX_DEPTH:
                message = f"This is nested more than {MAX_DEPTH} deep. Name a part of it."
                raise source.error(message, item)
        else:
            inside.append(item)
    if len(stack) > 1:
        last = stack[-1]
        raise source.error(f"This {source[last]} is never closed. Add {_closer(last)}.", last)
    return stack[0].inside


def _halves(item: Item, source: Source) -> list[Item]:
    if source[item] != "||":
        return [item]
    return [Item("sign", "|", at, at + 1) for at in (item.start, item.start + 1)]


def _opens(items: list[Item], i: int, source: Source) -> bool:
    """A < opens an inner product only if a > follows, and it cannot be a comparison."""
    if items[i].text != "<" or source[items[i]] != "<":
        return True
    before = at(items, i - 1)
    compares = before.ends_operand or (source.numeric and before.is_sign("|", "‖"))
    return not compares and any(item.is_sign(">") for item in items[i:])


def _closer(group: Item) -> str:
    return _CLOSERS.get(group.text, rf"\end{{{group.text}}}")


def _close(stack: list[Item], item: Item, source: Source) -> None:
    if len(stack) == 1:
        message = f"This {source[item]} closes nothing. Add the bracket that opens it."
        raise source.error(message, item)
    group = stack.pop()
    if _CLOSERS.get(group.text, group.text) != item.text:
        message = f"This {source[item]} should be {_closer(group)}, to match its bracket."
        raise source.error(message, item)
    group.end = item.end
    stack[-1].inside.append(group)


def _environments(items: list[Item], source: Source) -> list[Item]:
    r"""\begin{x} and \end{x} become one item each, or none where x only lays out lines."""
    result: list[Item] = []
    i = 0
    while i < len(items):
        item, i = items[i], i + 1
        if item.kind != "command" or item.text not in ("begin", "end"):
            result.append(item)
            continue
        name, i = at(items, i + 1).text, _after_braces(items, i)
        whole = item.start, max(item.end, items[i - 1].end)
        if name not in MATRICES | LAYOUTS and not (source.rule and name in CASES):
            message = "The checker reads matrix environments and align, but not this."
            raise source.error(message, whole)
        if item.text == "begin" and name in ("array", "alignat"):
            i = _after_braces(items, i)  # the columns' alignment
        if name not in LAYOUTS:
            result.append(Item(item.text, name, *whole, item.gap))
        elif i < len(items):
            items[i].gap = Gap.LINE
    return result


def _after_braces(items: list[Item], i: int) -> int:
    if not at(items, i).is_sign("{"):
        return i
    return next((j + 1 for j in range(i, len(items)) if items[j].is_sign("}")), i)
