"""A derivation, line by line: first what each line says, and then whether it is true."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from rid_core import InputError
from rid_core.symbolic.toolkit import CheckedLine, Equation, Node, limits, printing

from . import notation
from .abbreviations import Abbreviations
from .givens import Givens
from .links import Link, clear_errors, link
from .prose import Piece, pieces
from .remarks import CONSTANT
from .rules import is_general_rule
from .sample import Sample
from .shorthand import with_limits

MAX_FORMULAS = 40
_MAX_SIDES = 8


@dataclass(eq=False)
class Line:
    """One formula or one comment."""

    piece: Piece
    latex: str = ""
    """In the student's own letters."""
    sides: Equation = ()
    """In the letters of the exercise, with abbreviations written out."""
    defines: bool = False
    error: InputError | None = None
    links: list[Link] = field(default_factory=list)
    false_link: Link | None = None
    continues: bool = False
    is_general_rule: bool = False
    """It has letters with no meaning here, and is true for all their values."""
    up_to_a_constant: bool = False
    """It ends with "+ const", which its sides lack."""
    unfinished: bool = False
    """The student may still be typing it."""

    @property
    def status(self) -> str:
        if self.piece.role == "comment":
            return "comment"
        if self.is_general_rule:
            return "tested"
        if self.error:
            return "remark" if self.piece.aside else "unread"
        if self.false_link:
            return "false"
        if any(each.status == "tested" for each in self.links):
            return "tested"
        if self.defines and len(self.links) <= 1:
            return "definition"
        return "proved" if self.links else "read"

    @property
    def at_optimum(self) -> bool:
        return any(each.at_optimum for each in self.links)

    @property
    def fault(self) -> CheckedLine:
        return CheckedLine(self.piece.number, 0, self.piece.text, error=self.error)


def read_lines(text: str, givens: Givens) -> list[Line]:
    """With no verdicts yet."""
    if len(text) > limits.MAX_SHEET_LENGTH:
        raise InputError(f"A derivation can have {limits.MAX_SHEET_LENGTH} characters. Shorten it.")
    letters = {name.stem for name in givens.names.values()}
    lines = [Line(piece) for piece in pieces(text, letters, min(givens.losses, default=""))]
    formulas = [line for line in lines if line.piece.role != "comment"]
    if len(formulas) > MAX_FORMULAS:
        raise InputError(f"A derivation can have {MAX_FORMULAS} formulas. Leave out some steps.")
    own = notation.own_names((line.piece.text for line in formulas), givens)
    for line in formulas:
        try:
            _read(line, givens, own, latex="\\begin{" in text)
        except InputError as error:
            line.error = error
    _translate([line for line in formulas if not line.error], givens)
    return lines


def _read(line: Line, givens: Givens, own: frozenset[str], latex: bool) -> None:
    text = line.piece.text.removesuffix(f"+ {CONSTANT}")
    line.up_to_a_constant = text != line.piece.text
    sides = notation.read(text, givens, own, latex)
    if len(sides) > _MAX_SIDES:
        raise InputError(f"A line can have {_MAX_SIDES} sides. Continue on the next line.")
    line.continues = line.piece.role == "continuation"
    line.latex, line.sides = (
        printing.equation(sides),
        notation.on_the_course_clock(sides, givens, own),
    )
    line.latex += r" + \text{const}" * line.up_to_a_constant


def _translate(lines: Sequence[Line], givens: Givens) -> None:
    ahead = notation.steps_ahead([line.sides for line in lines], givens)
    abbreviations, above = Abbreviations(givens), Equation()
    for line in lines:
        try:
            sides = notation.one_step_back(line.sides) if ahead else line.sides
        except (InputError, limits.OutOfWorkError):
            sides = line.sides
        # The side above may be a loss, which decides what a plain R means.
        chain = notation.in_course_letters((*above * line.continues, *sides), givens)
        line.sides, line.defines = chain[-len(sides) :], abbreviations.define(chain)
        above = above if line.piece.aside else chain[-1:]
    for line in lines:
        if len(line.sides) + line.continues > 2 and abbreviations.names_a_gain(line.sides[-1]):
            line.sides = line.sides[:-1]
        try:
            with clear_errors(line.sides[0]):
                line.sides = tuple(map(abbreviations.written_out, line.sides))
        except InputError as error:
            line.error = error


def _is_general_rule(line: Line) -> bool:
    return (
        len(line.sides) > 1 and not line.continues and is_general_rule(line.piece.text, line.sides)
    )


def check(lines: Sequence[Line], sample: Sample) -> None:
    """Give each line its links."""
    formulas = [line for line in lines if line.piece.role != "comment"]
    budget = limits.Budget(2 * limits.SHEET_SECONDS)
    chains: list[tuple[Line, list[Node]]] = []
    """Each line that was read, with all the sides of its chain so far."""
    for i, line in enumerate(formulas):
        try:
            if not line.error:
                if budget.spent:
                    raise InputError("The lines above took too long. Check again to go on.")
                opens = any(each.continues for each in formulas[i + 1 : i + 2])
                chains.append((line, _link_up(line, list(_above(chains, line, opens)), sample)))
                line.false_link = _false_link(line, sample.givens)
            elif not budget.spent:
                line.is_general_rule = _is_general_rule(line)
        except InputError as error:
            line.error, line.links = error, []
        beside = line.piece.aside and chains and chains[-1][0].piece.number == line.piece.number
        if line.error and not beside:
            chains.clear()  # the next line has nothing to be compared with


def _false_link(line: Line, givens: Givens) -> Link | None:
    """A line is not called false for limits that it leaves out, or for a term that is in words."""
    found = next((each for each in line.links if each.status == "false"), None)
    if found and with_limits(line.piece.text, givens) != line.piece.text:
        raise InputError("Write the limits of the sum, as in sum(x(i), i = 1..t).")
    if found and line.piece.beside_a_term:
        advice = "Write it only in symbols, or put a % before the line to make it a comment."
        raise InputError(f"A limit, or a term in words, cannot be checked. {advice}")
    return found


def _above(
    chains: Sequence[tuple[Line, list[Node]]], line: Line, opens: bool
) -> Iterator[list[Node]]:
    """The chains that a line may continue, the likeliest first. An empty one is a fresh start."""
    if not chains or not (line.continues or (len(line.sides) == 1 and not opens)):
        yield []
        return
    last, sides = chains[-1]
    same_row = [chain for each, chain in chains if each.piece.number == last.piece.number]
    if not line.continues and len(last.sides) > 1:
        yield []
    # In "= a, because b = c", the chain goes on from a. After a slip, it may return to its start.
    yield from same_row[:1] if len(same_row) > 1 and not last.continues else []
    yield sides
    if last.false_link:
        yield sides[:1]


def _link_up(line: Line, candidates: Sequence[list[Node]], sample: Sample) -> list[Node]:
    """The line joins the first chain that it agrees with, or else the likeliest."""
    tried = []
    for above in candidates:
        sides = _about_the_variable(line.sides, above, sample.givens)
        chain = [*above, *sides]
        if line.up_to_a_constant:
            chain[-1] = sample.givens.with_constant(chain[0], chain[-1])
        links = [
            link(sample, a, b, _may_be_best(a, b, chain, sides != line.sides, sample.givens))
            for a, b in pairwise(chain[max(len(above) - 1, 0) :])
        ]
        tried.append((chain, links, bool(above)))
        if above and links[0].agrees:
            tried = tried[-1:]
            break
    chain, line.links, continues = tried[0]
    line.continues |= continues
    return chain


def _about_the_variable(sides: Equation, above: Sequence[Node], givens: Givens) -> Equation:
    """Some write the loss and its gradient with θ̂ as the variable."""
    if not (givens.optimum and any(map(givens.has_loss, (*above, *sides)))):
        return sides
    variable = givens.optimum[0].value
    nodes = [node for side in sides for node in side.walk()]
    slopes = [node.args[1] for node in nodes if node.kind == "gradient"]
    if any(node.value == variable and node not in slopes for node in nodes):
        return sides
    return tuple(map(givens.with_variable, sides))


def _may_be_best(a: Node, b: Node, chain: Sequence[Node], hatted: bool, givens: Givens) -> bool:
    """Whether a = b may be meant for the optimum only, as "gradient = 0" is.

    A wrong gradient and a wrong expansion of the loss are often true there too, and must not pass.
    """
    if not givens.optimum or "zero" in (a.bare.kind, b.bare.kind):
        return bool(givens.optimum)
    if any(side.has("gradient") for side in chain):
        return False
    return hatted or not any(map(givens.has_loss, chain))
