"""A typed rule as it was read, or the question or fault that stopped the reading."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass

from lessons.tools.workshop import roles as choices
from lessons.tools.workshop.lab import sheet
from rid_core import InputError
from rid_core.rules.planning.plan import Plan
from rid_core.rules.questions import RuleError
from rid_core.rules.reading.reading import Reading
from rid_core.symbolic.toolkit import printing

from .. import Answer, Request
from ..markup import render
from ..suggestions import Offer
from .typesetting import typeset


@dataclass(frozen=True)
class Row:
    """One role: the letters that have it, and buttons that give it to others."""

    title: str
    letters: list[str]
    offers: list[Offer]


def reading(request: Request) -> Answer:
    text, roles = choices.asked_rule(request)
    chosen: dict[str, str] = {}
    try:
        with suppress(InputError):
            chosen = choices.chosen(text, roles)
        plan = sheet(text, roles).rule()._plan
    except InputError as error:
        offers = list(_answers(error, chosen))
        html = render("workshop/rule_fault.html", error=error, offers=offers, chosen=chosen)
        return {"html": str(html), "read": False}
    found = plan.reading
    html = render(
        "workshop/rule.html",
        rows=list(_rows(plan, chosen)),
        lines=list(_lines(plan)),
        notes=list(_notes(found)),
        reads_output=plan.reads_output,
        left_out=[found.text[start:end].strip() for start, end in found.left_out],
        chosen=chosen,
    )
    return {"html": str(html), "read": True, "roles": roles}


def _answers(error: InputError, chosen: Mapping[str, str]) -> Iterator[Offer]:
    for each in error.answers if isinstance(error, RuleError) else ():
        roles = {"roles": choices.with_changes(chosen, each.roles)}
        yield Offer(each.meaning, roles if each.roles else {"rule": each.text}, each.typed)


def _notes(found: Reading) -> Iterator[str]:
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


def _lines(plan: Plan) -> Iterator[tuple[str, str, bool]]:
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


def _rows(plan: Plan, chosen: Mapping[str, str]) -> Iterator[Row]:
    found = plan.reading
    named, stated = found.roles.named, {each.key for each in found.stated}
    role_of = {key: role for role, key in named.items()}
    signals = [
        key for key in found.roles.signals if key in (*found.inputs, *found.sources.values())
    ]
    free = [*signals, *(key for key in found.constants if key not in (*stated, *found.orders))]

    def row(title: str, role: str, letters: list[str], candidates: list[str]) -> Row:
        offers = []
        for key in (key for key in candidates if key not in letters):
            changes = {key: role}
            if role != "estimate" and role in named:  # the two letters change places
                changes[named[role]] = role_of.get(key, choices.CONSTANT)
            change = {"roles": choices.with_changes(chosen, changes)}
            offers.append(
                Offer(
                    f"Make {key} {'a' if role == choices.CONSTANT else 'the'} {role}",
                    change,
                    found.name(key).latex(),
                )
            )
        return Row(title, [found.name(key).latex() for key in letters], offers)

    def holder(role: str) -> list[str]:
        return [named[role]] if role in named else []

    states = [key for key in found.started if key not in role_of]
    yield row(
        "Estimate",
        "estimate",
        holder("estimate"),
        [key for key in states if plan.inputs[key].shape == plan.inputs[named["estimate"]].shape],
    )
    if found.roles.built:
        yield row("Regressor", "regressor", holder("regressor"), [])
        yield row("Input", "input", holder("input"), free)
    else:
        yield row("Regressor", "regressor", holder("regressor"), free)
    yield row("Output", "output", holder("output"), free)
    if states:
        yield row("Other states", "state", states, [])
    yield row("Constants", choices.CONSTANT, found.constants, signals)
