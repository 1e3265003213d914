"""The buttons that answer the checker's questions. Each holds what the boxes become."""

import json
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING

from rid_core import InputError
from rid_core.symbolic.toolkit import MisfitError, QuestionError, parse, printing

if TYPE_CHECKING:
    from rid_core.symbolic.toolkit import CheckedLine, Worksheet


@dataclass(frozen=True)
class Offer:
    meaning: str
    change: Mapping[str, object]
    """New text for the boxes with these names, and new shapes under "shapes"."""
    typed: str = ""

    @property
    def data(self) -> str:
        return json.dumps(self.change)

    @property
    def latex(self) -> str:
        with suppress(InputError):
            return printing.equation(parse(self.typed))
        return ""


def readings(error: InputError | None, boxes: Mapping[str, str], start: int = 0) -> Iterator[Offer]:
    """``start`` is where the line at fault begins in the first box."""
    if not isinstance(error, QuestionError) or not error.text:
        return
    places = (
        (name, text.find(error.text, start * (i == 0)))
        for i, (name, text) in enumerate(boxes.items())
    )
    box, at = next(((name, at) for name, at in places if at >= 0), ("", 0))
    for reading in error.readings:
        if reading.shapes:
            yield Offer(reading.meaning, {"shapes": dict(reading.shapes)})
        elif box:
            text = boxes[box][:at] + error.answered(reading) + boxes[box][at + len(error.text) :]
            yield Offer(reading.meaning, {box: text}, reading.typed.strip())


def for_line(line: "CheckedLine", sheet: "Worksheet", boxes: Mapping[str, str]) -> Iterator[Offer]:
    yield from readings(line.error, boxes, line.start)
    definition = looks_like_definition(line, sheet)
    if definition or sheet.is_premise(line):
        identity, given = boxes["identity"], boxes["given"].rstrip()
        rest = identity[line.start + len(line.text) :].lstrip(" ;,").removeprefix("\n")
        moved = {
            "identity": identity[: line.start] + rest,
            "given": f"{given}\n{line.text}".lstrip(),
        }
        kind = "a definition" if definition else "an assumption"
        yield Offer(f"It is {kind}: move it to the box “Given”", moved)
    if line.draft and not line.problem and isinstance(line.error, MisfitError | QuestionError):
        matrices = ("transpose", "block", "identity", "norm", "trace", "determinant", "expectation")
        guessed = any(role != "scalar" for role in sheet.guessed.values())
        if guessed and not any(node.kind in matrices for node in line.draft.nodes()):
            yield Offer(
                "Every letter is a plain number", {"shapes": dict.fromkeys(sheet.shapes, "scalar")}
            )


def looks_like_definition(line: "CheckedLine", sheet: "Worksheet") -> bool:
    """A false line with a new name alone on its left."""
    if line.continues or line.implied:
        return False
    if not (line.problem and line.verdict and line.verdict.counterexample):
        return False
    first, *rest = line.problem.sides
    above = [
        side
        for each in sheet.lines[: sheet.lines.index(line)]
        if each.draft
        for side in each.draft.sides
    ]
    new = first.kind == "name" and not any(first.value in side.names() for side in rest + above)
    return (
        new
        and first.value in line.problem.free
        and line.verdict.counterexample.sides[0] == printing.latex(first)
    )
