"""Blocks, picked entries, and the functions that stack or reshape, as values of the graph."""

from ...symbolic.syntax.tree import Node
from .context import Context
from .graph import ONE, SCALAR, Graph, Size, Value

STACKS = ("joined", "hstack", "vstack", "column_stack", "window")
RESHAPES = ("copy", "conjugate", "column", "row")
"""Each gives its argument, or that transposed."""
FUNCTIONS = (*STACKS, *RESHAPES, "ones", "diag", "total", "mean", "length", "flip", "roll", "put")


def block(node: Node, context: Context) -> Value:
    def side(cells: list[Node], axis: int) -> Size:
        sized = [cell for cell in cells if cell.kind != "zero" or cell.value] or cells
        for cell in sized:
            if context.value(cell).shape[axis] != context.value(sized[0]).shape[axis]:
                both = f"{context.described(sized[0])} and {context.described(cell)}"
                raise cell.error(
                    f"{both}, so they cannot share a {('row', 'column')[axis]} of blocks."
                )
        return context.value(sized[0]).shape[axis]

    heights = [side(list(row), 0) for row in node.rows]
    widths = [side(list(column), 1) for column in zip(*node.rows, strict=True)]
    cells = [
        context.graph.number(0.0, (height, width)) if cell.kind == "zero" else context.value(cell)
        for row, height in zip(node.rows, heights, strict=True)
        for cell, width in zip(row, widths, strict=True)
    ]
    return context.bounded(node, context.graph.block(cells, len(widths)))


def applied(node: Node, context: Context) -> Value:
    graph, name, first = context.graph, node.value, node.args[0]
    if name in STACKS:
        return context.bounded(node, _stacked(node, context))
    if name == "put":
        return _with_entries(node, context)
    value = context.value(first)
    match name:
        case "copy":
            return value
        case "conjugate":
            return graph.transpose(value) if context.manner.starred else value
        case "ones":
            return graph.number(1.0, value.shape)
        case "diag" if not value.thin:
            return graph.make(
                "diagonal_of", [context.square(first, "a diagonal")], (value.shape[0], ONE)
            )
        case "length":
            if any(key in context.reading.roles.signals for key in first.names()) and value.scalar:
                raise node.error("A rule does not know how many samples will come. Give a number.")
            return count(graph, value.shape[value.shape[0] == ONE])
    vector = context.column(first)
    size = vector.shape[0]
    match name:
        case "column" | "row":
            return vector if name == "column" else graph.transpose(vector)
        case "diag":
            return vector if vector.scalar else graph.make("diagonal", [vector], (size, size))
        case "total" | "mean":
            total = vector if vector.scalar else graph.make("total", [vector], SCALAR)
            return total if name == "total" else graph.each("divide", total, count(graph, size))
    if node.text.startswith("fliplr" if vector is value else "flipud"):
        raise node.error(f"{context.described(first)}, which this leaves as it is. Use flip.")
    places = list(range(_fixed(size, node)))
    if name == "roll":
        by = context.value(node.args[1])
        if by.op != "number" or not float(by.data).is_integer():
            raise node.args[1].error("Shift by a whole number that is not negative, such as 1.")
        places = [places[(i - int(by.data)) % len(places)] for i in places]
    moved = _entries(graph, vector, places[::-1] if name == "flip" else places)
    return moved if vector is value else graph.transpose(moved)


def count(graph: Graph, size: Size) -> Value:
    if not size.ns:
        return graph.number(float(size.plus))
    whole = graph.product([], [graph.number(float(size.ns)), graph.make("size", (), SCALAR)], [])
    return graph.each("add", whole, graph.number(float(size.plus))) if size.plus else whole


def _stacked(node: Node, context: Context) -> Value:
    """NumPy joins flat arrays end to end, and takes a flat array as a row of a matrix."""
    graph, name, values = context.graph, node.value, list(map(context.value, node.args))
    scalars, thin = any(value.scalar for value in values), all(value.thin for value in values)
    flat = not context.reading.source.has_columns
    if name == "window":
        joined = graph.block(values, 1)
        return graph.transpose(joined) if context.manner.rows else joined
    if (
        thin
        and (scalars or name == "joined" or (flat and name == "hstack"))
        and name != "column_stack"
    ):
        return graph.block(list(map(graph.column, values)), 1)
    across = name in ("hstack", "column_stack")
    if not across and (
        flat or len(values) == 1 or (":" in node.text and node.text == node.args[0].text)
    ):
        values = [graph.transpose(graph.column(value)) if value.thin else value for value in values]
    if len({value.shape[not across] for value in values}) > 1:
        raise node.error(
            f"These cannot be stacked: {', '.join(map(context.described, node.args))}."
        )
    return graph.block(values, len(values) if across else 1)


def _fixed(size: Size, place: Node) -> int:
    if size.ns or size == ONE:
        raise place.error(
            "To pick or move entries, the rule must know the vector's length. Give the vector a "
            "first value of that length, as in x = zeros(4, 1)."
        )
    return size.plus


def _part(graph: Graph, value: Value, axis: int, first: int, length: int) -> Value:
    if Size(0, length) == value.shape[axis]:
        return value
    if value.op == "transpose":  # so that exported code picks from a variable
        return graph.transpose(_part(graph, value.args[0], 1 - axis, first, length))
    if not value.args and value.op != "input":
        value = graph.make("copy", [value], value.shape)
    shape = (Size(0, length), value.shape[1]) if axis == 0 else (value.shape[0], Size(0, length))
    return graph.make("part", [value], shape, (0, first) if axis else (first, 0))


def _entries(graph: Graph, value: Value, places: list[int], axis: int = 0) -> Value:
    """The rows, or the columns, at these places."""
    runs: list[list[int]] = []
    for place in places:
        if runs and runs[-1][-1] == place - 1:
            runs[-1].append(place)
        else:
            runs.append([place])
    parts = [_part(graph, value, axis, run[0], len(run)) for run in runs]
    return graph.block(parts, len(parts) if axis else 1)


def _places(index: int | slice, size: Size, node: Node) -> list[int] | None:
    """None for all of them."""
    if index == slice(None, None, 1) or (size == ONE and index in (0, -1)):
        return None
    every = range(_fixed(size, node))
    found = (
        list(every[index])
        if isinstance(index, slice)
        else [every[index]]
        if -len(every) <= index < len(every)
        else []
    )
    if not found:
        raise node.error(f"There are {len(every)} entries here, and this picks none of them.")
    return found


def _axes(node: Node, value: Value) -> list[tuple[int, int | slice]]:
    indices = [index for index in node.value.axes if index is not None]
    if len(indices) == 1 and value.thin:
        return [(int(value.shape[0] == ONE), indices[0])]
    if len(indices) > 2 or (len(indices) == 1 and node.value.label.startswith("(")):
        raise node.error("Pick from a matrix with two indices, as in P(1, 2).")
    return list(enumerate(indices))


def picked(node: Node, context: Context) -> Value:
    graph, value, axes = context.graph, context.value(node.args[0]), node.value.axes
    if context.is_flat and value.thin and len(axes) == 1:
        value = graph.column(value)
    for axis, index in _axes(node, value):
        if places := _places(index, value.shape[axis], node):
            value = _entries(graph, value, places, axis)
    numpy = not node.value.label.startswith("(")
    if not value.thin:
        return value
    if axes[0] is None:
        return graph.transpose(graph.column(value))
    flattened = (
        None in axes or any(isinstance(index, int) for index in axes)
        if numpy
        else axes == (slice(None, None, 1),)
    )
    return graph.column(value) if flattened else value


def _with_entries(node: Node, context: Context) -> Value:
    """The vector after an assignment such as x(1) = u or x[1:] = x[:-1]."""
    graph, (target, formula) = context.graph, node.args
    old, new = context.value(target.args[0]), context.value(formula)
    if all(index == slice(None, None, 1) for index in target.value.axes) and not new.scalar:
        return graph.transpose(new) if new.thin and new.shape != old.shape else new
    if not (old.thin and new.thin and len(target.value.axes) == 1):
        raise target.error(
            "A line can set entries of a vector, but not of a matrix. Write the whole matrix."
        )
    vector, new = graph.column(old), graph.column(new)
    size = _fixed(vector.shape[0], target)
    places = _places(target.value.axes[0], vector.shape[0], target) or list(range(size))
    if places != sorted(places) or not (new.scalar or new.shape[0] == Size(0, len(places))):
        raise formula.error(
            f"{context.described(formula)}, and it is to fill {len(places)} entries."
        )
    around = [list(range(places[0])), list(range(places[-1] + 1, size))]
    before, after = ([_entries(graph, vector, each)] if each else [] for each in around)
    whole = graph.block([*before, *[new] * (len(places) if new.scalar else 1), *after], 1)
    return whole if vector is old else graph.transpose(whole)
