"""A derivation of several lines, each with its own verdict or its own error.

A line with two sides stands alone. One that starts with =, or has no = at all, continues from the
last side before it, so a slip makes one line false and not all that follow. A false line gets a
second look: it may agree with the last true side, or follow from the line above as its ⇒ says.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from ..errors import InputError
from .diagnosis import Diagnosis, diagnose
from .problem.declarations import declared_names, read_shapes
from .problem.draft import Draft, draft_of, given_texts
from .problem.inference import MisfitError
from .problem.problem import Problem, shaped
from .problem.proposal import Proposal, Role, propose
from .prove.prover import prove
from .syntax.limits import (
    MAX_LINES,
    MAX_NAMES,
    MAX_SHEET_LENGTH,
    PROOF_SECONDS,
    SHEET_SECONDS,
    Budget,
    allowance,
)
from .syntax.parsing import Reader, lines
from .syntax.tree import Equation, Node
from .verdicts import SPECIAL_CASES, Verdict, judge

_FIRST_LOOK = 0.15
"""Seconds for each line's first try at a proof, so that one hard line starves no other."""
_PROPOSAL_SECONDS = 0.8


@dataclass(frozen=True)
class Support:
    """Why a line that is false as it stands is no new mistake."""

    line: "CheckedLine"
    """The line that it follows from, or that holds the last true side before a slip."""
    verdict: Verdict
    side: str = ""
    """It is "left" if that line is the slip itself, so that only its left side is true."""


@dataclass(eq=False)
class CheckedLine:
    number: int
    start: int
    """Where ``text`` starts in all that was typed."""
    text: str
    continues: bool = False
    """Its first side is the last one of the line above."""
    draft: Draft | None = None
    problem: Problem | None = None
    verdict: Verdict | None = None
    """None for an opening expression, which claims nothing."""
    error: InputError | None = None
    diagnosis: Diagnosis | None = None
    pointed_at: Node | None = None
    support: Support | None = None

    @property
    def own(self) -> str:
        """The text, less an arrow or an equals sign at its start."""
        opening = lines.IMPLIED.match(self.text) or lines.CONTINUES.match(self.text)
        return self.text[opening.end() :] if opening else self.text

    @property
    def implied(self) -> bool:
        """Whether it starts with an arrow such as ⇒."""
        return bool(lines.IMPLIED.match(self.text))

    @property
    def refuted(self) -> bool:
        return self.verdict is not None and self.verdict.status == "refuted"

    @property
    def place(self) -> tuple[int, int]:
        """The characters of ``text`` that the error is about, or else the advice."""
        source, span = (self.error.text, self.error.span) if self.error else (None, None)
        if not span and (node := self.diagnosis.place if self.diagnosis else self.pointed_at):
            source, span = node.source, node.span
        if span and source == self.own:
            shift = len(self.text) - len(self.own)
            return span[0] + shift, span[1] + shift
        return 0, len(self.text)


@dataclass(frozen=True)
class Worksheet:
    lines: list[CheckedLine]
    shapes: dict[str, str]
    """Of the names in use, declared or proposed."""
    guessed: dict[str, Role] = field(default_factory=dict)
    given: Sequence[Equation] = ()
    error: InputError | None = None
    """A fault in the given equations or the shapes, which stops every line."""

    @property
    def first_wrong(self) -> CheckedLine | None:
        """A false line that is only an assumption counts if there is no other."""
        wrong = [line for line in self.lines if line.refuted and not line.support]
        return min(wrong, key=self.is_premise, default=None)

    def is_premise(self, line: CheckedLine) -> bool:
        """Whether the next line is said to follow from this one, which is no identity."""
        following = self.lines[self.lines.index(line) + 1 :][:1]
        opens = line.refuted and not (line.continues or line.implied)
        return opens and any(each.implied for each in following)


def split_lines(text: str) -> Iterator[CheckedLine]:
    for start, end in lines.formulas(text):
        yield CheckedLine(text.count("\n", 0, start) + 1, start, text[start:end])


def read_lines(text: str, given: str = "", declared: Mapping[str, str] | None = None) -> Worksheet:
    """With no verdicts yet. Names that are not ``declared`` get proposed shapes."""
    shapes = dict(declared or {})
    try:
        if (length := len(text) + len(given)) > MAX_SHEET_LENGTH:
            raise InputError(
                f"There are {length} characters, and the limit is {MAX_SHEET_LENGTH}. "
                "Check the derivation in parts."
            )
        found, texts = (
            list(split_lines(text)),
            given_texts(line.text for line in split_lines(given)),
        )
        if len(found) > MAX_LINES:
            raise InputError(
                f"There are {len(found)} lines, and the limit is {MAX_LINES}. "
                "Check the derivation in parts."
            )
        spelling = declared_names(shapes)
        reader = Reader(
            [line.own for line in found], texts, spelling, latex=lines.is_laid_out(text)
        )
        equations = [reader.read(each) for each in texts]
        zero = (Node("zero", (), (0, 1), "0"),)
        premises = draft_of(zero, equations)
        read = _read(found, text, reader, equations)
        names = [
            name
            for draft in (premises, *(line.draft for line in found))
            if draft
            for name in draft.named.values()
        ]
        used = {key for name in names for key in (name.key, name.plain.key)}
        shapes = {written: shapes[written] for key, written in spelling.items() if key in used}
        proposal = _shapes(read, equations, shapes)
        shapes = proposal.shapes
        shaped(premises, shapes)
    except InputError as error:
        return Worksheet([], shapes if len(shapes) <= MAX_NAMES else {}, error=error)
    for line in found:
        try:
            line.problem = shaped(line.draft, shapes) if line.draft else None
        except InputError as error:
            line.error = error
    return Worksheet(found, shapes, proposal.roles, equations)


def check_lines(text: str, given: str = "", declared: Mapping[str, str] | None = None) -> Worksheet:
    """Both texts hold one formula a line."""
    with allowance(SHEET_SECONDS) as budget:
        sheet = read_lines(text, given, declared)
        _judge(sheet, budget)
    return sheet


def _read(
    found: list[CheckedLine], text: str, reader: Reader, given: list[Equation]
) -> list[Equation]:
    """Give each line its draft, and return the sides of those that have one."""
    read: list[Equation] = []
    above: Node | None = None
    for i, line in enumerate(found):
        try:
            sides = reader.read(line.own)
            joined = line.own != line.text and not line.implied
            if above and (joined or (len(sides) == 1 and _follows(found, i, text))):
                line.continues, sides = True, (above, *sides)
            elif joined and not i:
                raise InputError("This continues a line, and there is none above it.")
            line.draft = draft_of(sides, given, reader.notes)
        except InputError as error:
            line.error, above = error, None  # what follows has nothing to be compared with
        else:
            above = sides[-1]
            read.append(sides)
    return read


def _follows(found: list[CheckedLine], i: int, text: str) -> bool:
    """Whether a line with no = is the next step, and not the start of another derivation."""
    previous, line, *later = found[i - 1 :]
    before = text[previous.start + len(previous.text) : line.start]
    if "=" in before or "=" not in previous.text:
        return True
    if line.text[0] in "-−":
        raise InputError(
            "Start this line with = if it is a new step. If not, join it to the one above."
        )
    opens = re.match(r"\s*&?=", text[line.start + len(line.text) :]) and later
    return not (opens or re.search(r"\n\s*\n", before))


def _shapes(read: list[Equation], given: list[Equation], declared: dict[str, str]) -> Proposal:
    """A line that fits no shapes has no say in those of the others, so it alone gets the blame."""
    with allowance(_PROPOSAL_SECONDS) as budget:
        proposal = propose(read, given, declared)
        if proposal.fits:
            return proposal
        settled, fitting = Proposal(declared, {}, fits=True), list[Equation]()
        for sides in read:
            if not budget.spent and (more := propose([*fitting, sides], given, declared)).fits:
                settled, fitting = more, [*fitting, sides]
        rest = propose(read, given, settled.shapes)
        return replace(rest, roles=settled.roles | rest.roles)


def _look_again(line: CheckedLine, before: list[CheckedLine], sheet: Worksheet) -> None:
    assert line.draft

    def posed(sides: Equation, *assumed: Equation) -> Problem:
        assert line.draft
        return shaped(draft_of(sides, [*sheet.given, *assumed], line.draft.notes), sheet.shapes)

    if line.continues and (slip := _open_slip(before)) and slip.draft:
        problem = posed((slip.draft.sides[0], *line.draft.sides[1:]))
        verdict = judge(problem, PROOF_SECONDS, sheet.guessed)
        if verdict.status != "refuted":
            source = before[before.index(slip) - slip.continues]
            line.support = Support(source, verdict, "" if slip.continues else "left")
    elif line.implied and before and before[-1].refuted and (premise := before[-1].draft):
        try:
            problem = posed(line.draft.sides, premise.sides)
            verdict = judge(problem, PROOF_SECONDS, sheet.guessed)
        except InputError as error:
            lead = f"This is no identity, and it could not be checked with line {before[-1].number}"
            line.verdict, line.error = None, InputError(f"{lead} as an assumption. {error}")
            return
        line.problem = problem
        if verdict.status == "refuted":
            line.verdict, line.draft = verdict, problem
        else:
            line.support = Support(before[-1], verdict)


def _open_slip(before: list[CheckedLine]) -> CheckedLine | None:
    """The first false line of the chain that ends here, unless a later one has come back."""
    slip = None
    for line in before:
        if not line.continues or line.support:
            slip = None
        if line.refuted and not line.support:
            slip = slip or line
    return slip


def _judge(sheet: Worksheet, budget: Budget) -> None:
    for line in sheet.lines:
        try:
            if line.problem and budget.spent:
                raise InputError("The lines above used up the work allowed. Check this one apart.")
            if line.problem and (len(line.problem.sides) > 1 or len(sheet.lines) == 1):
                line.verdict = judge(line.problem, _FIRST_LOOK, sheet.guessed)
        except InputError as error:
            line.error = error
    for i, line in enumerate(sheet.lines):
        if line.refuted and not budget.spent:
            with suppress(InputError):
                _look_again(line, sheet.lines[:i], sheet)
    for line in sheet.lines:
        if budget.spent or line.support or not line.draft or len(line.draft.sides) < 2:
            continue
        status = line.verdict and line.verdict.status
        if (
            line.verdict
            and line.problem
            and status == "tested"
            and prove(line.problem, PROOF_SECONDS)
        ):
            doubts = tuple(each for each in line.verdict.caveats if each != SPECIAL_CASES)
            line.verdict = replace(line.verdict, status="proved", caveats=doubts)
        if status == "refuted" or isinstance(line.error, MisfitError):
            suspects = range(len(line.draft.sides) - 1, line.continues - 1, -1)
            with suppress(InputError):
                line.diagnosis = diagnose(
                    line.draft, read_shapes(line.draft, sheet.shapes), suspects
                )
