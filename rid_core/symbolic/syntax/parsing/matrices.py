"""The rows and columns of a matrix: where commas, semicolons, spaces and line breaks part them."""

from collections.abc import Callable
from itertools import pairwise

from ..indices import Index
from ..questions import Reading
from .items import Gap, Item, Source, at, cut

Cell = list[Item]
Rows = list[list[Cell]]


def environment(group: Item) -> Rows:
    rows = [cut(row, "&") for row in cut(group.inside, "\\\\")]
    return [row for row in rows if row != [[]]]


def square(group: Item, before: Item, following: Item, source: Source) -> Rows:
    """One row of one cell means that the brackets only group."""
    lists = cut(group.inside, ",")
    if len(lists) > 1 and not lists[-1]:
        lists.pop()
    if all(len(each) == 1 and _is_one_row(each[0]) for each in lists):  # [[A, B], [C, D]]
        lines, nested = [each[0].inside for each in lists], True
    else:
        lines, nested = _lines(group, source), False
    if len(group.inside) > 1 and all(map(_is_one_row, group.inside)):
        message = "Put a comma between these for rows, as in [[A, B], [C, D]]."
        raise source.error(message, group)
    products = [cut(line, ",") for line in lines]
    columns = [[part for cell in row for part in at_spaces(cell, source)] for row in products]
    if products == columns:
        return products
    if len(products) == len(products[0]) == 1 and _only_groups(products[0][0], before, source):
        return products
    chosen = _choose(products, columns, group, following, source, nested=nested)
    if chosen is None:
        raise source.ask(
            group,
            Reading("columns", _typed(columns, lambda cell: source[cell[0].start, cell[-1].end])),
            Reading("products", _typed(products, lambda cell: _multiplied(cell, source))),
        )
    return chosen


def _only_groups(cell: Cell, before: Item, source: Source) -> bool:
    """Nobody divides by a row, and [1+φᵀ P φ] and [I-K H] are no rows either."""
    unit = at(cell, 0).text in ("1", "I") and at(cell, 1).is_sign("+", "-") and cell[1].touches
    raised = any(item.kind == "postfix" and item.text == "^" and item.value == "T" for item in cell)
    added = any(item.is_sign("+", "-") and item.touches for item in cell[1:])
    return before.is_sign("/") or (not source.starred and (unit or (raised and added)))


def _choose(
    products: Rows, columns: Rows, group: Item, following: Item, source: Source, *, nested: bool
) -> Rows | None:
    """A space parts columns, as in MATLAB, unless the text shows that it cannot."""
    commas = any(len(row) > 1 for row in products)
    ragged = len({len(row) for row in columns}) > 1
    if commas:
        if len({len(row) for row in products}) > 1 and not ragged:
            return columns
        return products if nested or ragged or source.latex else None
    if nested or ragged:
        return products if nested and ragged else None
    spaces = [b.gap for row in products for a, b in pairwise(row[0]) if _parts(a, b)]
    if source.latex and spaces and min(spaces) >= Gap.THICK:
        return columns
    if len(products) > 1:
        return columns
    # Books use square brackets to group: [I - K H] P, and [Φ' Φ]⁻¹.
    cell = products[0][0]
    signed = any(
        item.is_sign("+", "-") and (source.latex or not at(cell, i + 1).touches)
        for i, item in enumerate(cell[1:], 1)
    )
    raised = following.kind == "postfix" and isinstance(following.value, Index)
    starred = any(item.is_sign("*") for item in cell)
    if (raised or signed) and not starred:
        return products if raised or source.latex or not source.starred else None
    return None if source.latex else columns


def _is_one_row(item: Item) -> bool:
    return item.is_group("[") and not any(each.is_sign(";") for each in item.inside)


def _lines(group: Item, source: Source) -> list[list[Item]]:
    """Outside LaTeX a line break ends a row, as in MATLAB."""
    lines: list[list[Item]] = []
    for part in cut(group.inside, ";", "\\\\"):
        lines.append([])
        for before, item in zip([None, *part], part, strict=False):
            if before and item.gap == Gap.LINE and not source.latex and _parts(before, item):
                lines.append([])
            lines[-1].append(item)
    return lines[:-1] if len(lines) > 1 and not lines[-1] else lines


def _parts(before: Item, item: Item) -> bool:
    return not item.touches and before.ends_operand and item.starts_operand


def at_spaces(cell: Cell, source: Source) -> list[Cell]:
    parts: list[Cell] = [[]]
    for i, item in enumerate(cell):
        before = at(cell, i - 1)
        # [A -B] has two columns, and [A - B] one.
        signed = item.is_sign("+", "-") and not item.touches and at(cell, i + 1).touches
        signed = signed and before.ends_operand and (not source.latex or item.gap >= Gap.THICK)
        if _parts(before, item) or signed:
            parts.append([])
        parts[-1].append(item)
    return parts


def _multiplied(cell: Cell, source: Source) -> str:
    parts = at_spaces(cell, source)
    texts = [source[part[0].start, part[-1].end] for part in parts]
    joined = (f" {text[0]} {text[1:]}" if text[0] in "+-−" else f"*{text}" for text in texts[1:])
    return texts[0] + "".join(joined)


def _typed(rows: Rows, text: Callable[[Cell], str]) -> str:
    lines = [", ".join(text(cell) for cell in row if cell) for row in rows]
    if len({len(row) for row in rows}) > 1:
        lines = [f"[{line}]" for line in lines]
    return f"[{'; '.join(lines)}]"
