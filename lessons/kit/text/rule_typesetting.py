"""A rule's lines in the notation of a book, so that the page shows what is really computed."""

from collections.abc import Iterator
from dataclasses import replace

from rid_core.rules.planning.arrays import RESHAPES, STACKS
from rid_core.rules.planning.graph import ONE, Value
from rid_core.rules.planning.plan import Plan
from rid_core.rules.reading.reading import Reading
from rid_core.symbolic.toolkit import Node, printing


def notes(found: Reading) -> Iterator[str]:
    lines = [line for line in found.lines if not line.delay]
    if found.script and lines[1:]:
        yield "Your lines are a script, so they run in their order."
    elif lines[1:]:
        yield "Your lines are equations. They stand here in the order in which they are computed."
    if any("[1]" in name.parts for name in found.full.values()):
        yield "A number such as [1] marks a value that a later line replaces."
    if found.timing.skipped:
        yield f"Your loop makes its first update at sample {found.timing.skipped + 1}."
    for letter, value in found.clocks.items():
        yield from [f"At the first sample, {letter} is {value}."] * (letter in found.inputs)
    if found.sources:
        yield "Older values are zero at the start."


def lines(plan: Plan) -> Iterator[tuple[str, str, bool]]:
    """Each line's LaTeX, its shape, and whether the states depend on it."""
    found = plan.reading
    for key, formula in found.firsts.items():
        yield (
            f"{{{found.name(key).latex()}}}(0) = {printing.latex(typeset(formula, plan))}",
            "first value",
            True,
        )
    for line, value in plan.results.items():
        if not line.delay:
            sides = found.in_full(line.target), typeset(line.value, plan)
            yield printing.equation(sides), str(value), value in plan.needed


def left_out(found: Reading) -> list[str]:
    """The typed lines that the estimate does not depend on."""
    return [found.text[start:end].strip() for start, end in found.left_out]


def typeset(node: Node, plan: Plan) -> Node:
    """With full time indices, the transposes that NumPy omits, and ⊙ for entrywise products."""
    if node.kind == "name":
        return plan.reading.in_full(node)
    args = [typeset(arg, plan) for arg in node.args]
    own, parts = plan.parts.get(node), [plan.parts.get(arg) for arg in node.args]
    if plan.is_idle(node):
        return args[0]
    if node.kind == "transpose" and args[0].kind == "transpose":
        return args[0].args[0]
    if node.kind == "product" and all(parts):
        return _product(node, args, list(filter(None, parts)))
    if node.kind != "function":
        return node.with_args(*args)
    if node.value in RESHAPES:
        same = args[0] if args[0].kind in ("name", "group", "block") else args[0].wrapped("group")
        return same if own is parts[0] else same.wrapped("transpose")
    if node.value in STACKS and own and own.thin:
        return node.made("block", *args, value=1 if own.shape[1] == ONE else len(args))
    return replace(node, args=tuple(args), value={"total": "sum"}.get(node.value, node.value))


def _product(node: Node, factors: list[Node], values: list[Value]) -> Node:
    signs, last = list(node.value), None
    for i, value in enumerate(values):
        if value.scalar:
            continue
        meets = last is not None and values[last].shape[1] == ONE != value.shape[0]
        if last is not None and meets and signs[i - 1] in ("@", "·"):
            factors[last] = factors[last].wrapped("transpose")
            last = None if value.shape[1] == ONE else i
            continue
        if (
            last is not None
            and (meets or signs[i - 1] == ".*")
            and values[last].shape == value.shape
        ):
            signs[i - 1] = "⊙"
        last = i
    return replace(node, args=tuple(factors), value=tuple(signs))
