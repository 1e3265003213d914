"""Take off what only changes the look: fonts, labels, idle braces, alignment, a closing stop."""

import re
from dataclasses import replace

from ..names import is_letter, pieces
from ..questions import Reading
from . import functions
from .commands import ACCENTS, FONTS, TEXT_FONTS, WITH_DRESS
from .items import Gap, Item, Source, at, spelled
from .nesting import CASES, MATRICES

_WORDS = "and or if iff is so for with where when then thus hence since because let given the we"
_PROSE = frozenset(_WORDS.split())


def undress(items: list[Item], source: Source) -> list[Item]:
    items = _undressed(_without_remark(items, source), source)
    if len(items) == 1 and items[0].is_group("{"):
        items = items[0].inside
    while items and items[-1].is_sign(";", ",", ".", "\\\\", "&"):
        items.pop()
    if items and items[-1].kind == "number":
        items[-1].text = items[-1].text.removesuffix(".")
    return _without_numbering(_without_layout(items, source), source)


def _without_remark(items: list[Item], source: Source) -> list[Item]:
    r"""A reason in \text, set well apart at the end. One that states a condition is kept."""
    for i, item in enumerate(items):
        text = item.inside[0] if item.is_group("(") and item.inside else item
        apart = item.gap >= Gap.WIDE or at(items, i - 1).is_sign("&")
        if apart and text.kind == "command" and text.text in TEXT_FONTS and at(items, i - 1).text:
            remark = source.text[item.start :]
            closes = len(items) - i <= 3 and not any(each.is_sign("=") for each in items[i:])
            condition = re.search(r"\b(if|for|whe[nr]e?|with|provided)\b", remark)
            last_case = source.rule and re.search(r"\b(else|elsewhere|otherwise)\b", remark, re.I)
            if closes and not (condition or last_case):
                words = re.findall("[A-Za-z]+", remark)[1:]
                return (
                    items
                    if any(map(functions.is_known, words[:1]))
                    or not any(word[1:] for word in words)
                    else items[:i]
                )
    return items


def _without_numbering(items: list[Item], source: Source) -> list[Item]:
    """The 1. of a list and the (3.2) of an equation, or a question if they could be factors."""
    first, second = at(items, 0), at(items, 1)
    if second.starts_operand and not second.touches:
        if first.kind == "number" and first.text.endswith("."):
            items = items[1:]
        elif (
            first.is_group("(")
            and re.fullmatch("[0-9]+|[a-d]", spelled(first.inside))
            and any(item.is_sign("=") for item in items)
        ):
            label, factor = (
                Reading("a label", source[second]),
                Reading("a factor", f"{source[first]}*{source[second]}"),
            )
            raise source.ask((first.start, second.end), label, factor)
    before, last = at(items, len(items) - 2), at(items, len(items) - 1)
    number = spelled(last.inside) if last.is_group("(") and not last.touches else ""
    if not (re.fullmatch(r"[0-9]+(\.[0-9]+)*[a-z]?", number) and before.ends_operand):
        return items
    if (last.gap >= Gap.WIDE or last.start - before.end > 2) and (
        "." in number or number.isdigit()
    ):
        return items[:-1]
    readings = (
        Reading("the number of an equation", f"  % {source[last]}"),
        Reading("a factor", f"*{source[last]}"),
    )
    raise source.ask((before.end, last.end), *readings)


def take_argument(waiting: list[Item]) -> Item | None:
    """What a command applies to: a group, a command, or only the first character of a run."""
    if not waiting or waiting[-1].kind == "sign":
        return None
    item = waiting.pop()
    whole = item.kind not in ("word", "number") or item.value or item.end - item.start == 1
    head = item.text if whole else pieces(item.text)[0]
    if head != item.text:
        middle = item.start + len(head)
        waiting.append(Item(item.kind, item.text[len(head) :], middle, item.end))
        return replace(item, text=head, end=middle)
    return item


def _undressed(items: list[Item], source: Source) -> list[Item]:
    result: list[Item] = []
    waiting = items[::-1]
    while waiting:
        before = at(result, len(result) - 1)
        dressed = waiting[-1].kind == "command" and waiting[-1].text in FONTS | set(ACCENTS)
        made, owned = _next(waiting, source), before.is_sign("_", "^")
        idle = len(made) == 1 and made[0].is_group("{") and not owned
        if idle and not (made[0].inside and _may_be_cell(made[0], before)):
            made = _unbraced(made[0], before, at(waiting, len(waiting) - 1), source)
        elif owned and made and dressed:
            made = [Item("group", "{", made[0].start, made[-1].end, made[0].gap, made)]
        result += made
    return result


def _unbraced(braces: Item, before: Item, after: Item, source: Source) -> list[Item]:
    """LaTeX's braces do not show, so they are no brackets. In plain text they are."""
    inside = braces.inside
    if _is_one_symbol(inside) or not inside or (source.latex and inside[0].is_sign("+", "-")):
        return _in_place_of(braces, inside)
    if not (source.latex or (inside[0].is_sign("+", "-") and before.ends_operand)):
        return [braces]
    terms = any(
        item.is_sign("+", "-") and not at(inside, i - 1).is_sign("^")
        for i, item in enumerate(inside)
    )
    bound = before.ends_operand or after.starts_operand
    bound = bound or any(
        each.is_sign("-" * (each is before), "*", "·", "/", "\\") and each.text
        for each in (before, after)
    )
    if after.is_sign("^", "'") or (terms and bound) or before.is_sign("/"):
        body = source[inside[0].start, inside[-1].end]
        lead = "Braces do not show in LaTeX, so this may or may not be one bracket."
        raise source.ask(
            braces, Reading("a bracket", f"({body})"), Reading("no bracket", f" {body} "), lead=lead
        )
    return _in_place_of(braces, inside)


def _next(waiting: list[Item], source: Source) -> list[Item]:
    """What the next item comes to, with the arguments that it takes."""
    item = waiting.pop()
    if item.kind == "group":
        item.inside = _undressed(item.inside, source)
        over = [
            i
            for i, each in enumerate(item.inside)
            if each.kind == "command" and each.text == "over"
        ]
        if item.text == "{" and len(over) == 1:  # plain TeX's {a \over b}
            halves = item.inside[: over[0]], item.inside[over[0] + 1 :]
            return [
                replace(
                    item,
                    kind="call",
                    text="frac",
                    inside=[replace(item, inside=half) for half in halves],
                )
            ]
        if item.text not in MATRICES | CASES:
            item.inside = _without_layout(item.inside, source) if item.text != "[" else item.inside
    if item.kind != "command":
        return [item]
    if item.text == "frac":
        above, below = (_argument(item, waiting, source) for _ in range(2))
        return [Item("call", "frac", item.start, below.end, item.gap, [above, below])]
    if item.text in ("underbrace", "overbrace", "norm"):
        body = _argument(item, waiting, source)
        while item.text != "norm" and len(waiting) > 1 and waiting[-1].is_sign("_", "^"):
            body.end = [waiting.pop(), waiting.pop()][1].end  # the brace's caption
        return [
            replace(body, text="‖" if item.text == "norm" else "{", start=item.start, gap=item.gap)
        ]
    if item.text in WITH_DRESS:
        if not (waiting and waiting.pop().is_group("{")):
            raise source.error(f"{source[item]} needs braces after it.", item)
        marked = at(waiting, len(waiting) - 1)
        if (
            item.text in ("overset", "stackrel", "underset")
            and spelled(marked.inside or [marked]) != "="
        ):
            raise source.error(f"{source[item]} is read only on an equals sign.", item)
        return []
    if item.text in FONTS or item.text in ACCENTS:
        return _decorated(item, _argument(item, waiting, source), source)
    return [item]


def _argument(command: Item, waiting: list[Item], source: Source) -> Item:
    """As a group, however it was typed."""
    if waiting and waiting[-1].kind == "command":
        inside = _next(waiting, source)
    elif (item := take_argument(waiting)) and item.is_group("{"):
        item.inside = _undressed(item.inside, source)
        return item
    else:
        inside = _undressed([item], source) if item else []
    if not inside:
        raise source.error(f"{source[command]} needs something to apply to.", command)
    return Item("group", "{", inside[0].start, inside[-1].end, inside=inside)


def _decorated(command: Item, argument: Item, source: Source) -> list[Item]:
    inside = argument.inside
    whole = Item("group", "{", command.start, argument.end, command.gap)
    first = at(inside, 0)
    if command.text in ACCENTS:
        if not (_is_one_symbol(inside) and first.kind == "word"):
            raise source.error("An accent goes on one letter. Give this a name of its own.", whole)
        inside.insert(1, Item("accent", ACCENTS[command.text], first.start, first.end))
    elif spelled(inside) == "1" and command.text not in TEXT_FONTS | {"mathrm", "boxed"}:
        lead = "A 1 in this font is the identity in some books, and a column of ones in others."
        raise source.ask(whole, Reading("the identity", "I"), lead=lead)
    for item in inside:
        if item.kind == "word" and not item.font:
            item.font = command.text if command.text in FONTS else ""
    return _in_place_of(whole, inside)


def refuse_prose(item: Item, source: Source) -> None:
    r"""Words in \text are prose, unless they name a function. Subscripts never come here."""
    word = item.text
    function = functions.is_known(word) or (source.numeric and word.lower() in functions.NUMERIC)
    if source.rule and source.text.startswith("where(", item.start):
        return
    in_text = item.font in TEXT_FONTS and not is_letter(word) and not function
    if (
        in_text
        or (word.lower() in _PROSE and not word.isupper() and len(word) > 2)
        or word in _PROSE
    ):
        cure = "Start a condition with “if”" if source.rule else "Put conditions under Given"
        remarks = "put remarks" if source.rule else "remarks"
        raise source.error(f"“{word}” is prose. {cure}, and {remarks} after a %.", item)


def _in_place_of(whole: Item, inside: list[Item]) -> list[Item]:
    if inside:
        inside[0].start, inside[0].gap, inside[-1].end = whole.start, whole.gap, whole.end
    return inside


def _is_one_symbol(items: list[Item]) -> bool:
    """One letter, command or bracket, with any accents and scripts."""
    if not items or items[0].kind == "sign":
        return len(items) == 1
    if items[0].kind == "word" and not (
        items[0].value or items[0].font or is_letter(items[0].text)
    ):
        return False
    rest = [item for item in items[1:] if item.kind != "accent"]
    return len(rest) % 2 == 0 and all(sign.is_sign("_", "^") for sign in rest[::2])


def _may_be_cell(braces: Item, before: Item) -> bool:
    """MATLAB indexes a cell array as P{k}."""
    first = braces.inside[0]
    alone = len(braces.inside) == 1 and first.kind not in ("group", "sign")
    simple = alone and not (first.value or first.font)
    return simple and braces.touches and before.kind == "word" and not (before.value or before.font)


def _without_layout(items: list[Item], source: Source) -> list[Item]:
    """Drop & and line breaks, unless they part two formulas, which would then be multiplied."""
    result: list[Item] = []
    parted = False
    for i, item in enumerate(items):
        if item.is_sign("&", "\\\\"):
            parted = True
            continue
        wide = item.gap >= Gap.WIDE and any(later.is_sign("=") for later in items[i:])
        wide = wide and any(earlier.is_sign("=") for earlier in result)
        if (parted or wide) and item.starts_operand and at(result, len(result) - 1).ends_operand:
            message = "A second formula seems to start here. Check one at a time, or join them."
            raise source.error(message, item)
        broken = parted or item.gap == Gap.LINE
        if broken and item.is_sign("-") and at(result, len(result) - 1).is_sign("-"):
            raise source.error(
                "This minus repeats the one before the break. Keep one of the two, or bracket it.",
                item,
            )
        if parted:
            item.gap, parted = max(item.gap, Gap.SPACE), False
        result.append(item)
    return result
