"""Markdown, bullets and highlighting. Taking them away leaves each line at its number."""

import re

_RULE = re.compile(r"^[ \t]*(?:[-=_*]{3,}|```\w*)[ \t]*$", re.MULTILINE)
_BOLD = re.compile(r"(?<!\S)\*\*(?=\S)(.+?)(?<=\S)\*\*(?=[\s:.,]|\Z)")
_OPENING = re.compile(r"^[ \t]*(?:>[ \t]|\\item\b|\.{3}(?= ?=)|…(?= ?=))", re.MULTILINE)
_INLINE = re.compile(r"(?<![\w)'\\])\\\((.*?)\\\)|(?<![\w)'\\])\\\[(.*?)\\\]")
_HIGHLIGHT = re.compile(r"\\(?:[bx]?cancel|cancelto\{[01I]\}|underline)\s*(?=\{)")
_BULLET = re.compile(r"\s*[-*–] +")
_ITEM_IN_WORDS = re.compile(r"\s*[-*–] +(?:[Ss]o|[A-Za-z][a-z]{2,} [a-z]+)\b")


def plain(text: str) -> str:
    text = _OPENING.sub("", _BOLD.sub(r"\1", _RULE.sub("", text))).replace("`", "")
    text = _INLINE.sub(r" \1\2 ", text)
    return "\n".join(_without_bullets(_HIGHLIGHT.sub("", text).split("\n")))


def _without_bullets(lines: list[str]) -> list[str]:
    """A dash may be a minus. It is a bullet in a list that has words, or that holds the result."""
    steps = [i for i, line in enumerate(lines) if line.strip()[:1] not in ("", "=")]
    last = max((i for i in steps if "=" in lines[i]), default=0)
    lists: list[list[int]] = [[]]
    for i in steps:
        if _BULLET.match(lines[i]):
            lists[-1].append(i)
        else:
            lists.append([])
    bulleted = {
        i
        for items in lists
        if items[1:] and (last in items or any(_has_words(lines[each]) for each in items))
        for i in items
        if "=" in lines[i]
    }
    return [_BULLET.sub("", line, 1) if i in bulleted else line for i, line in enumerate(lines)]


def _has_words(item: str) -> bool:
    found = _ITEM_IN_WORDS.match(item)
    return bool(found and not re.search("theta|phi|lambda|sigma|eps", found[0], re.IGNORECASE))
