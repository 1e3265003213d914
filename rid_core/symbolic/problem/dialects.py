"""NumPy's operations, whose meaning depends on shapes, written as plain matrix algebra."""

from collections.abc import Mapping, Sequence

from ..syntax.tree import Node
from .shapes import ONE, Shape


def plain(
    node: Node, shape_of: Mapping[Node, Shape], flat: Mapping[Node, Sequence[tuple[int, int]]]
) -> Node:
    """``flat`` is what ``Inference`` found."""
    args = [plain(arg, shape_of, flat) for arg in node.args]
    if node.kind == "entrywise":
        return args[0]
    if node.kind == "outer":
        as_row = (True, False) if node.value == "inner" else (False, True)
        factors = (
            _enclosed(arg) if (shape_of[old].columns != ONE) == row else arg.wrapped("transpose")
            for arg, old, row in zip(args, node.args, as_row, strict=True)
        )
        return node.made("product", *factors)
    if node not in flat:
        return node.with_args(*args)
    turned, turned_back = (
        {ends[side] for ends in flat[node] if ends[0] != ends[1] or not side} for side in (0, 1)
    )
    done: list[Node] = []
    for i, arg in enumerate(args):
        done.append(arg)
        if (i in turned) != (i in turned_back):
            whole = node.made("product", *done) if len(done) > 1 else arg
            done = [whole.wrapped("transpose")]
    return node.made("product", *done) if len(done) > 1 else done[0]


def _enclosed(node: Node) -> Node:
    return node.wrapped("group") if node.kind in ("sum", "negative") else node
