"""Comparisons, keywords, roots and dots get one form each, while the items are a flat list."""

import re
from dataclasses import replace

from ...names import DOTS
from ..items import Item, Source, at

EQUAL, MODULO, FLOORED = "≟", "⁒", "⫽"
"""A rule's text has these in place of an = that compares, and of a % or // that is no comment."""
COMPARISONS = {"<": "less", ">": "greater", "≤": "at_most", "≥": "at_least"}
COMPARISONS |= {EQUAL: "equal", "≠": "unequal"}
_SIGNS = {"<=": "≤", "⩽": "≤", ">=": "≥", "⩾": "≥", "!=": "≠", "~=": "≠", MODULO: "mod"}
_SIGNS |= {FLOORED: "floored"}
_SIGNS |= {"⊙": ".*", "∘": ".*", "∧": "and", "∨": "or", "¬": "not"}
_KEYWORDS = {word: word for word in ("if", "then", "else", "otherwise", "and", "or", "not", "mod")}
_KEYWORDS |= {"for": "if", "when": "if", "elsewhere": "otherwise"}
_COMMANDS = {"lt": "<", "gt": ">", "leqslant": "≤", "geqslant": "≥", "bmod": "mod", "mod": "mod"}
_COMMANDS |= {"land": "and", "wedge": "and", "lor": "or", "vee": "or", "oslash": "/"}
_FUNCTIONS = ("tanh", "sgn", "sign", "abs")
_WITH_BRACES = ("sqrt", "exp", "log", "ln", "tanh", "abs")


def with_commands(items: list[Item]) -> list[Item]:
    """The LaTeX commands that the checker does not know become signs and words."""
    for item in (each for each in items if each.kind == "command"):
        if item.text in _COMMANDS:
            item.kind, item.text = "sign", _COMMANDS[item.text]
        elif item.text in _FUNCTIONS:
            item.kind, item.value = "word", "command"
    return items


def standardised(items: list[Item], source: Source) -> list[Item]:
    result: list[Item] = []
    assigned = conditional = in_norm = False
    for i, item in enumerate(items):
        before, after = at(result, len(result) - 1), at(items, i + 1)
        if item.kind == "word" and _is_keyword(items, i, source):
            if item.text == "for" and source.has_whole_words and source.numpy:
                message = "Write the entries out, or take a slice such as u[k-2:k+1][::-1]."
                raise source.error(message, item)
            item = replace(item, kind="sign", text=_KEYWORDS[item.text.lower()])
        elif item.is_sign("√"):
            item = replace(item, kind="word", text="sqrt", value="command")
        elif item.is_sign("...", "…", "⋯", "⋮"):
            item = replace(item, kind="word", text=DOTS, value="command")
        elif item.is_sign("="):
            compares = conditional or (assigned and source[item] == "==")
            item.text, assigned = EQUAL if compares else "=", True
        elif item.is_sign("&") and not source.latex and before.is_sign("and"):
            continue
        elif item.is_sign("&") and not source.latex and _has_comparison(result):
            item.text = "and"
        elif item.is_sign("‖") and source[item] == "||" and not in_norm and _has_comparison(result):
            between = before.ends_operand and not (item.touches or after.touches)
            item.text = "or" if between else item.text
        elif item.is_sign("|") and source.has_whole_words and _has_comparison(result):
            item.text = "or" if source.text.count("|") == 1 else item.text
        elif item.is_sign("~", "!") and not before.ends_operand:
            item.text = "not"
        elif item.kind == "sign":
            item.text = _SIGNS.get(item.text, item.text)
        in_norm ^= item.is_sign("‖")
        conditional |= item.is_sign("if") or item.text.endswith("cases") or _opens_cases(items, i)
        result.append(item)
    return _with_round_arguments(_without_open_brace(result) if conditional else result)


def _has_comparison(items: list[Item]) -> bool:
    return any(item.is_sign(*COMPARISONS) for item in items)


def _is_keyword(items: list[Item], i: int, source: Source) -> bool:
    item = items[i]
    word = item.text.lower()
    if word not in _KEYWORDS or (item.text.isupper() and word != "if"):
        return False
    subscript = re.search(r"(_|_\{|_\{?\\[a-z]+\{|[0-9.])$", source.text[: item.start])
    longer = re.match(r"[_0-9]", source.text[item.end :])
    if word == "mod":  # it stands between its operands, and the function does not
        before = at(items, i - 1)
        return (
            not subscript
            and not longer
            and (before.kind in ("word", "number") or before.text == ")")
            and not (at(items, i + 1).is_sign("(") and at(items, i + 1).touches)
        )
    return not (subscript or longer)


def _opens_cases(items: list[Item], i: int) -> bool:
    return items[i].is_sign("\\{") and at(items, i + 1).text == "begin"


def _without_open_brace(items: list[Item]) -> list[Item]:
    """The large brace before a list of cases is never closed."""
    opened: list[Item] = []
    for item in items:
        if item.is_sign("{", "\\{"):
            opened.append(item)
        elif item.is_sign("}", "\\}") and opened:
            opened.pop()
    for brace in opened:
        if following := items[items.index(brace) + 1 :][:1]:
            following[0].gap = max(following[0].gap, brace.gap)
    return [item for item in items if item not in opened]


def _with_round_arguments(items: list[Item]) -> list[Item]:
    r"""The braces of \sqrt{a + b} hold an argument, and so they must not be dropped as idle."""
    opened: list[bool] = []
    for i, item in enumerate(items):
        if item.is_sign("{"):
            before = at(items, i - 1)
            opened.append(before.value == "command" and before.text in _WITH_BRACES)
            item.text = "(" if opened[-1] else "{"
        elif item.is_sign("}") and opened and opened.pop():
            item.text = ")"
    return items
