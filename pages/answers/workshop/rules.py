"""A typed rule as it was read, or the question or fault that stopped the reading."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass

from lessons.kit.text import rule_typesetting
from lessons.tools.workshop import roles as choices
from lessons.tools.workshop.lab import sheet
from rid_core import InputError
from rid_core.rules.planning.plan import Plan
from rid_core.rules.questions import RuleError

from .. import Answer, Request
from ..markup import render
from ..suggestions import Offer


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
        lines=list(rule_typesetting.lines(plan)),
        notes=list(rule_typesetting.notes(found)),
        reads_output=plan.reads_output,
        left_out=rule_typesetting.left_out(found),
        chosen=chosen,
    )
    return {"html": str(html), "read": True, "roles": roles}


def _answers(error: InputError, chosen: Mapping[str, str]) -> Iterator[Offer]:
    for each in error.answers if isinstance(error, RuleError) else ():
        roles = {"roles": choices.with_changes(chosen, each.roles)}
        yield Offer(each.meaning, roles if each.roles else {"rule": each.text}, each.typed)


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
