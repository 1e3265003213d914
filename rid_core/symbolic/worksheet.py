"""A derivation of several lines, each with its own verdict or its own error.

A line with two sides stands alone. One that starts with =, or has no = at all, continues from the
last side before it, so a slip makes one line false and not all that follow.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from ..errors import InputError
from .limits import MAX_LINES, MAX_SHEET_LENGTH, PROOF_SECONDS, SHEET_SECONDS, Budget, allowance
from .parsing import parse, parse_name
from .problem import Problem, known_names, read_problem
from .proposal import proposal
from .prover import prove
from .verdicts import Verdict, judge

_LINE = re.compile(r"[^\r\n]+")
_ENDING = " \t\\=＝&,.;"
"""What pasted lines end with, and mean nothing by."""
_FIRST_LOOK = 0.15
"""Seconds for each line's first try at a proof, so that one hard line starves no other."""
_PROPOSAL_SECONDS = 0.8


@dataclass
class Line:
    number: int
    start: int
    """Where ``text`` starts in all that was typed."""
    text: str
    before: str = ""
    """What is put in front of a line that continues."""
    problem: Problem | None = None
    verdict: Verdict | None = None
    """None for an opening expression, which claims nothing."""
    error: InputError | None = None

    @property
    def formula(self) -> str:
        return self.before + self.text

    @property
    def place(self) -> tuple[int, int]:
        """The characters of ``text`` that the error is about."""
        if self.error and self.error.span and self.error.text == self.formula:
            start, end = (max(0, at - len(self.before)) for at in self.error.span)
            if end:
                return start, end
        return 0, len(self.text)


@dataclass(frozen=True)
class Worksheet:
    lines: list[Line]
    shapes: dict[str, str]
    """Of the names in use, declared or proposed."""
    given: Problem | None = None
    """The given equations alone."""
    error: InputError | None = None
    """A fault in the given equations or the shapes, which stops every line."""

    @property
    def first_wrong(self) -> Line | None:
        wrong = (line for line in self.lines if line.verdict and line.verdict.status == "refuted")
        return next(wrong, None)


def split_lines(text: str) -> Iterator[Line]:
    for match in _LINE.finditer(text):
        if content := match[0].rstrip(_ENDING).strip():
            start = match.start() + match[0].index(content)
            yield Line(text.count("\n", 0, start) + 1, start, content)


def check_lines(text: str, given: str = "", declared: Mapping[str, str] | None = None) -> Worksheet:
    """Both texts hold one formula a line. Names that are not ``declared`` get proposed shapes."""
    shapes, lines = dict(declared or {}), []
    try:
        if (length := len(text) + len(given)) > MAX_SHEET_LENGTH:
            raise InputError(
                f"There are {length} characters, and the limit is {MAX_SHEET_LENGTH}. "
                "Check the derivation in parts."
            )
        lines, equations = list(split_lines(text)), [line.text for line in split_lines(given)]
        if len(lines) > MAX_LINES:
            raise InputError(
                f"There are {len(lines)} lines, and the limit is {MAX_LINES}. "
                "Check the derivation in parts."
            )
        with allowance(SHEET_SECONDS) as budget:
            known = known_names(shapes, equations)
            used = _join(lines, known)
            used |= {n for e in equations for s in parse(e, known, guess=True) for n in s.names()}
            shapes = {name: shape for name, shape in shapes.items() if parse_name(name) in used}
            readable = [line for line in lines if not line.error]
            shapes = _shapes([line.formula for line in readable], equations, shapes)
            alone = read_problem("0", shapes, equations)
            _judge(readable, shapes, equations, budget)
    except InputError as error:
        return Worksheet([], shapes, error=error)
    return Worksheet(lines, shapes, alone)


def _join(lines: list[Line], known: set[str]) -> set[str]:
    """Give each continuing line its left side. Returns the names that are used."""
    last, used = "", set()
    for line in lines:
        if last and line.text.lstrip("& ")[:1] in "=＝":
            line.before = f"{last} "
        elif last and not set(line.text) & set("=＝"):
            line.before = f"{last} = "
        try:
            sides = parse(line.formula, known, guess=True)
        except InputError as error:
            line.error = error
        else:
            last = sides[-1].text
            used |= {name for side in sides for name in side.names()}
    return used


def _shapes(formulas: list[str], given: list[str], declared: dict[str, str]) -> dict[str, str]:
    """If a line fits no shapes, those of the lines before it stand, so that it gets the blame."""
    with allowance(_PROPOSAL_SECONDS) as budget:
        shapes, fits = proposal(formulas, given, declared)
        if fits:
            return shapes
        settled = declared
        for count in range(1, len(formulas)):
            earlier, fits = proposal(formulas[:count], given, declared)
            if not fits or budget.spent:
                break
            settled = earlier
        return proposal(formulas, given, settled)[0]


def _judge(lines: list[Line], shapes: dict[str, str], given: list[str], budget: Budget) -> None:
    for line in lines:
        try:
            if budget.spent:
                raise InputError("The lines above used up the work allowed. Check this one apart.")
            line.problem = read_problem(line.formula, shapes, given)
            if len(line.problem.sides) > 1 or len(lines) == 1:
                line.verdict = judge(line.problem, _FIRST_LOOK)
        except InputError as error:
            line.error = error
    for line in lines:
        if budget.spent or not (line.verdict and line.problem):
            continue
        if line.verdict.status == "tested" and prove(line.problem, PROOF_SECONDS):
            line.verdict = replace(line.verdict, status="proved")
