"""Decide which names depend on the variable of a gradient. If that is unclear, raise an error."""

from collections.abc import Iterator, Mapping

from ..syntax.questions import short
from ..syntax.tree import Node
from .draft import Draft
from .given import reached
from .moments import AVERAGES
from .shapes import Shape
from .sums import counts

_LOSSES = ("V", "J", "L", "f")
_DATA = ("y", "Y", "z", "b")
"""A model may define these by θ, while the loss takes them as measured."""


def notes(draft: Draft, declared: Mapping[str, Shape]) -> Iterator[str]:
    for node in (node for node in draft.nodes() if node.kind == "gradient"):
        body, variable = node.args
        definitions = {k: v for k, v in draft.definitions.items() if k != variable.value}
        used = sorted(reached(body.names(), definitions) & draft.named.keys() - {variable.value})
        _check_parts(node, [body, *(definitions[key] for key in used if key in definitions)], draft)
        moving = variable.value in reached(body.names(), definitions)
        alike = [key for key in used if draft.named[key].stem == variable.name.stem]
        if alike and (not moving or (variable.name.index and body.has("series"))):
            message = (
                f"It is not clear how {draft.named[alike[0]].label} depends on {variable.text}."
            )
            raise node.error(f"{message} Take the gradient in a name that stands in the formula.")
        if variable.value in set().union(*map(counts, draft.roots())):
            raise variable.error(f"{variable.text} is a whole number here, so it has no gradient.")
        if not moving:
            yield f"Nothing in {short(body.text)} depends on {variable.text}."
        for key in used:
            name, meaning = draft.named[key], definitions.get(key)
            if meaning is None:
                if body.bare.value == key or (name.stem in _LOSSES and declared[key].scalar):
                    raise node.error(
                        f"Nothing says how {name.label} depends on {variable.text}. "
                        f"Define it under Given, with {name.label} alone on the left."
                    )
            elif variable.value in reached(meaning.names(), definitions):
                if "=" in meaning.source[meaning.span[1] :]:  # the name stood on the right
                    raise meaning.error(
                        f"Does {name.label} move with {variable.text}? If so, put it on the left. "
                        f"If this is a constraint, write {meaning.text} - {name.label} = 0."
                    )
                if name.stem in _DATA:
                    yield f"{name.label} moves with {variable.text}, as its definition says."


def _check_parts(node: Node, parts: list[Node], draft: Draft) -> None:
    variable = node.args[1]
    if any(part.has("gradient") for part in parts):
        raise node.error("The checker cannot take a gradient of a gradient.")
    for left, right in draft.conditions if any(part.has(*AVERAGES) for part in parts) else []:
        stated = any(side.has(*AVERAGES) and not side.has("gradient") for side in (left, right))
        if stated and variable.value in reached(left.names() + right.names(), draft.definitions):
            raise node.error(f"The given moments depend on {variable.text}, which cannot be.")
