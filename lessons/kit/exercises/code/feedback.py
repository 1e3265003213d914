"""What the page shows of a student's rule: how it was read, and where it goes wrong."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from rid_core import InputError
from rid_core.rules.planning.plan import Plan
from rid_core.rules.questions import RuleError
from rid_core.rules.reading.reading import Reading
from rid_core.symbolic.toolkit import CheckedLine, printing

from ...text import rule_typesetting
from .differences import Difference
from .match import Match
from .matching import own_firsts
from .mends import Mend


@dataclass(eq=False)
class QuotedLine(CheckedLine):
    """One line of a longer text, with the characters that matter."""

    marked: tuple[int, int] = (0, 0)

    @property
    def place(self) -> tuple[int, int]:
        return self.marked


@dataclass(frozen=True)
class AsRead:
    roles: dict[str, str]
    """LaTeX for each role's letter."""
    lines: list[tuple[str, str, bool]]
    notes: list[str]
    left_out: list[str]
    about_values: list[str]
    """Markdown about the constants and start values."""


@dataclass(frozen=True)
class Feedback:
    as_read: AsRead | None = None
    difference: Difference | None = None
    advice: str = ""
    quoted: QuotedLine | None = None
    mended: Sequence[str] = ()
    """LaTeX of the lines that the advice changes."""


def quoted(text: str, span: tuple[int, int]) -> QuotedLine:
    start = text.rfind("\n", 0, span[0]) + 1
    line = (text[start : span[1]] + text[span[1] :].partition("\n")[0]).rstrip()
    return QuotedLine(1, 0, line, marked=(span[0] - start, span[1] - start))


def fault(error: InputError, typed: str) -> QuotedLine:
    """If lines were moved or added before the text was read, their numbers would mislead."""
    numbered = (error.text or "").count("\n") == typed.count("\n")
    placed = error.text and error.span and error.span[1] > error.span[0]
    line = quoted(error.text or "", error.span or (0, 0)) if placed else QuotedLine(1, 0, "")
    line.error = error.for_the_page(numbered) if isinstance(error, RuleError) else error
    return line


def with_mend(difference: Difference | None, found: Mend | None) -> Feedback:
    if not found:
        return Feedback(difference=difference)
    plan = found.match.plan
    mended = [
        printing.equation(
            (plan.reading.in_full(line.target), rule_typesetting.typeset(line.value, plan))
        )
        for line in found.changed
    ]
    line = quoted(found.place.source, found.place.span)
    return Feedback(difference=difference, advice=found.advice, quoted=line, mended=mended)


def as_read(plan: Plan, values: list[str]) -> AsRead:
    reading = plan.reading
    return AsRead(
        {role: reading.name(key).latex() for role, key in reading.roles.named.items()},
        list(rule_typesetting.lines(plan)),
        list(rule_typesetting.notes(reading)),
        rule_typesetting.left_out(reading),
        values,
    )


def about_values(typed: Reading, matches: Sequence[Match]) -> Iterator[str]:
    """What all these matches agree on. ``typed`` still has the student's own first values."""
    match, theirs = matches[0], matches[0].solution.reading
    replaced = []
    for own, key in match.constants.items():
        mine, given = typed.name(own).latex(), theirs.name(key).latex()
        if key in match.solution.constants and all(m.constants.get(own) == key for m in matches):
            yield from [f"Your ${mine}$ is the given ${given}$."] * (own != key)
            replaced += [f"${mine}$"] * any(each.key == own for each in typed.stated)
    for own, start in match.starts.items():
        mine, given = (
            f"{{{each.latex()}}}(0)" for each in (typed.name(own), theirs.name(start.key))
        )
        another = own != match.plan.estimate and (own != start.key or start.inverted)
        if another and all(each.starts.get(own) == start for each in matches):
            yield f"Your ${mine}$ is {'the inverse of ' * start.inverted}the given ${given}$."
        replaced += [f"${mine}$"] * (own in own_firsts(typed))
    for own in (key for key in typed.started if key not in (*own_firsts(typed), *typed.from_zero)):
        if all(own not in each.starts for each in matches):
            yield f"Your ${typed.name(own).latex()}$ has no first value, so it starts at 0."
    if replaced:
        names = " and ".join(filter(None, [", ".join(replaced[:-1]), replaced[-1]]))
        yield f"The marking uses its own values in place of those that you set for {names}."
