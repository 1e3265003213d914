"""Where the columns lie in a JSON value. Their cells are still as JSON gave them."""

from collections.abc import Iterator, Sequence
from typing import Any

from ..cells import kind, quoted
from ..limits import check_extent
from ..naming import distinct

Columns = dict[str, list[Any]]
_SHORTEST = 20
"""Beside a long signal, anything shorter than this is a setting."""
_NAMES = ("name", "label", "id", "target")


def columns_in(value: Any, notes: list[str]) -> Columns:
    if isinstance(value, list):
        return _of_list(value, notes)
    if not isinstance(value, dict) or not value:
        return {}
    for key in ("data", "rows", "values"):
        if isinstance(value.get(key), list) and (found := _of_split(value, value[key], notes)):
            return found
    return _of_index(value, notes) or _of_parts(value, notes)


def _of_list(items: list[Any], notes: list[str]) -> Columns:
    check_extent(len(items) - 1, 1)
    if items and all(isinstance(item, list) for item in items):
        head, *rest = items
        if rest and all(isinstance(x, str) and kind(x) in ("text", "blank") for x in head):
            return _named(head, rest, notes)
        if len(head) > max(len(items), _SHORTEST) and not isinstance(head[0], dict | list):
            notes.append("The inner lists are the longer side, so each was read as a column.")
            return {f"column {i}": item for i, item in enumerate(items, 1)}
        return _named([], items, notes)
    if items and all(_holds_signal(item, len(items)) for item in items):
        names = [
            next((item[key] for key in _NAMES if isinstance(item.get(key), str)), f"({i})")
            for i, item in enumerate(items, 1)
        ]
        return _of_parts(dict(zip(distinct(names), items, strict=True)), notes)
    return dict(_flat("", items))


def _holds_signal(item: Any, count: int) -> bool:
    """Unlike a record, whose lists are short, such as the three axes of a sensor."""
    lists = (x for x in item.values() if isinstance(x, list)) if isinstance(item, dict) else ()
    return any(len(each) > max(count, 4) for each in lists)


def _flat(name: str, cells: list[Any]) -> Iterator[tuple[str, list[Any]]]:
    """Objects and lists in the cells become columns of their own."""
    types = set(map(type, cells))
    if not types & {dict, list}:
        yield name, cells
        return
    if types - {dict, list, type(None)}:
        yield name, [None if isinstance(x, dict | list) else x for x in cells]
    keys = dict.fromkeys(key for x in cells if isinstance(x, dict) for key in x)
    width = max((len(x) for x in cells if isinstance(x, list)), default=0)
    check_extent(len(cells), len(keys) + width)
    for key in keys:
        inner = [x.get(key) if isinstance(x, dict) else None for x in cells]
        yield from _flat(f"{name}.{key}" if name else key, inner)
    for i in range(width):
        inner = [x[i] if isinstance(x, list) and i < len(x) else None for x in cells]
        yield from _flat(f"{name}({i + 1})", inner)


def _named(names: Sequence[Any], rows: list[list[Any]], notes: list[str]) -> Columns:
    widths = set(map(len, rows))
    width = max(widths, default=0)
    check_extent(len(rows), width)
    if len(widths | {len(names) or width}) > 1:
        notes.append("The lists differ in length. Each was taken to start in the first column.")
    given = distinct([*map(_name, names), *[""] * width])
    return {
        name: cells
        for i in range(width)
        for name, cells in _flat(given[i], [row[i] if i < len(row) else None for row in rows])
    }


def _name(value: Any) -> str:
    if isinstance(value, dict):
        return _name(value.get("name", ""))
    return f"{value:g}" if isinstance(value, float) else str(value)


def _of_split(value: dict[str, Any], data: list[Any], notes: list[str]) -> Columns:
    """The names apart from the rows, as in pandas' orients "split" and "table"."""
    names = next((value[k] for k in ("columns", "header", "headers", "fields") if k in value), None)
    if isinstance(names, list) and all(isinstance(row, list) for row in data):
        columns = _named(names, data, notes)
    elif "schema" in value:
        columns = _of_list(data, notes)
    elif value.keys() == {"name", "index", "data"}:
        columns = dict(_flat(_name(value["name"] or ""), data))
    else:
        return {}
    index = columns.pop("index", None) if "schema" in value else value.get("index")
    return _indexed(index, columns) if isinstance(index, list) else columns


def _of_index(value: dict[str, Any], notes: list[str]) -> Columns:
    """Rows under numbers or times, as in pandas' orients "columns" and "index"."""
    items = list(value.values())
    outer = _is_index(value)
    if not all(isinstance(item, dict) for item in items):
        single = outer and not any(isinstance(item, list) for item in items)
        return _indexed(list(value), dict(_flat("", items))) if single else {}
    inner = dict.fromkeys(key for item in items for key in item)
    lists = [x for item in items[:100] for x in item.values() if isinstance(x, list)]
    if any(len(each) > len(items) or not (outer or _is_index(inner)) for each in lists):
        return {}
    if outer == _is_index(inner):
        if not outer and any(item.keys() != inner.keys() for item in items):
            return {}
        outer = len(value) > len(inner)
        notes.append("Rows and columns cannot be told apart, so the longer side became the rows.")
    if outer:
        return _indexed(list(value), dict(_flat("", items)))
    check_extent(len(inner), len(value))
    columns = (_flat(name, list(map(item.get, inner))) for name, item in value.items())
    return _indexed(list(inner), dict(pair for each in columns for pair in each))


def _is_index(keys: dict[str, Any]) -> bool:
    return bool(keys) and all(kind(key) in ("number", "time") for key in list(keys)[:100])


def _indexed(index: list[Any], columns: Columns) -> Columns:
    """An index that only counts the rows says nothing."""
    if all(label in (i, str(i)) for i, label in enumerate(index)):
        return columns
    return {distinct([*columns, "index"])[-1]: index} | columns


def _of_parts(value: dict[str, Any], notes: list[str]) -> Columns:
    """An object of columns, or one that holds tables beside their settings."""
    said: dict[str, list[str]] = {key: [] for key in value}
    parts = {key: columns_in(item, said[key]) for key, item in value.items()}
    lengths = {key: max(map(len, part.values()), default=0) for key, part in parts.items()}
    least = min(max(lengths.values()) // 2 + 1, _SHORTEST)
    kept = [key for key in parts if lengths[key] >= least]
    notes += [note for key in kept for note in said[key]]
    if others := [quoted(key) for key in parts if key not in kept]:
        notes.append(f"These are not signals, and were left out: {', '.join(others[:10])}.")
    if len(kept) == 1 and "" not in parts[kept[0]]:
        return parts[kept[0]]
    return {
        key
        if list(parts[key]) == [name] and name in ("", "data", "values")
        else f"{key}.{name}": cells
        for key in kept
        for name, cells in parts[key].items()
    }
