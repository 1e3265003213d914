"""The buttons under one line, such as the one that moves a definition to the box “Given”."""

from collections.abc import Iterator, Mapping

from rid_core.symbolic.toolkit import CheckedLine, MisfitError, QuestionError, Worksheet, printing

from ..suggestions import Offer, readings


def for_line(line: CheckedLine, sheet: Worksheet, boxes: Mapping[str, str]) -> Iterator[Offer]:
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


def looks_like_definition(line: CheckedLine, sheet: Worksheet) -> bool:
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
