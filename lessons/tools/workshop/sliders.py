"""A typed rule, with a slider for each of its constants, orders and first values."""

import math
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache

import rid_core as rid
from lessons.kit import Settings, Slider
from rid_core.rules.planning.plan import Plan
from rid_core.rules.questions import RuleError
from rid_core.rules.reading.orders import MAX_ORDER
from rid_core.rules.reading.reading import Reading

from .roles import read_with

_USUAL = {"lambda": 0.98, "gamma": 0.05, "mu": 0.05, "alpha": 0.1, "q": 1e-4, "R_1": 1e-4}
_FIRST = {"P": 100.0, "R": 0.01}
_FURTHER = {
    **dict.fromkeys(("ff", "forget", "forgetting", "lambda_1", "lambda_max"), 0.98),
    **dict.fromkeys(("eta", "step", "step_size", "lr", "learning_rate", "mu_0", "mu_max"), 0.05),
    **dict.fromkeys(("beta", "beta_1", "rho", "momentum", "lambda_min"), 0.9),
    **dict.fromkeys(("delta", "leak", "reg"), 0.01),
    **{
        "mu_tilde": 0.5,
        "mu_min": 0.001,
        "beta_2": 0.999,
        "lambda_0": 0.99,
        "Q": 1e-4,
        "Delta": 0.1,
    },
}
"""For rules in other letters than theta_hat(t), whose links do not rely on a default of 1."""
_GUARD = 0.001
_OF_THE_PAGE = ("rule", "roles", "source", "at", "tab", "present", "slide", "embed")


@dataclass(frozen=True)
class Typed:
    reading: Reading
    sliders: Mapping[str, Slider]
    """By the key of the name that each sets."""
    roles: Mapping[str, str]
    """Those that the student chose."""

    def rule(self, settings: Settings | None = None) -> rid.Rule:
        present = vars(settings) if settings else {}
        values = {key: present.get(each.name, each.default) for key, each in self.sliders.items()}
        return _rule(self.reading, values, self.roles)


def typed(text: str, taken: Collection[str] = (), roles: str = "") -> Typed:
    """No slider gets one of the ``taken`` names."""
    with _without_python():
        return _typed(text, frozenset([*taken, *_OF_THE_PAGE]), roles)


@contextmanager
def _without_python() -> Iterator[None]:
    """On the page, buttons answer a question, and the arguments of ``Rule`` are no cure."""
    try:
        yield
    except RuleError as error:
        raise error.for_the_page() from None


@lru_cache(32)
def _typed(text: str, taken: frozenset[str], roles: str) -> Typed:
    reading, chosen = read_with(text, roles)
    stated, classic = {each.key: each.number for each in reading.stated}, reading.source.classic
    fixed = {reading.roles.estimate, *reading.firsts}
    fixed |= (
        set()
        if classic and not reading.roles.built
        else {key for key in reading.from_zero if not stated.get(key)}
    )
    keys = [
        key
        for key in (*reading.constants, *reading.started)
        if key not in (*fixed, *reading.orders)
    ]
    plan = _rule(reading, dict.fromkeys(keys, 1.0) | dict(reading.orders), chosen)._plan
    sliders = {}
    for key in (*(key for key in keys if key in plan.inputs), *reading.orders):
        letter = reading.name(key).latex()
        name, tex = (f"first_{key}", f"{{{letter}}}(0)") if key in reading.states else (key, letter)
        if any(each.key == key and each.formula for each in reading.stated):
            # so that a new number in the text is not overruled by an old link
            name = f"{name}-{stated[key]:g}"
        name, label = name + "_" * (name in taken), f"${tex}$"
        if order := reading.orders.get(key):
            sliders[key] = Slider(name, label, 1, min(MAX_ORDER, max(8, 2 * order)), order, 1)
        elif key not in reading.orders:
            sliders[key] = _slider(
                name, label, stated.get(key, _default(key, plan)), key == "lambda"
            )
    return Typed(reading, sliders, chosen)


def _default(key: str, plan: Plan) -> float:
    reading, value = plan.reading, plan.inputs[key]
    usual = _USUAL | ({} if reading.source.classic else _FURTHER)
    if key not in reading.states:
        return _GUARD if key == "epsilon" else usual.get(key, 1.0)
    if value.thin and not value.scalar:
        return 0.0
    if reading.source.classic:
        return _FIRST.get(key, 1.0)
    solved = any(each.op == "solve" and each.args[0] is plan.updates[key] for each in plan.needed)
    return (
        usual.get(key, 1.0)
        if value.scalar and key not in _FIRST
        else _FIRST["R" if solved else "P"]
    )


def _rule(reading: Reading, values: Mapping[str, float], roles: Mapping[str, str]) -> rid.Rule:
    start = {key: value for key, value in values.items() if key in reading.states}
    constants = {key: value for key, value in values.items() if key not in start}
    with _without_python():
        return rid.Rule(reading.text, start, constants, roles=roles)


def _slider(name: str, label: str, value: float, forgets: bool) -> Slider:
    if 0.9 <= value < 1 or (forgets and 0 < value <= 1):
        return Slider(name, label, min(0.7, value), 1.0, value, 0.001)
    if not 1e-100 < value < 1e100:
        reach = min(max(1.0, 2 * abs(value)), 1e300)
        return Slider(name, label, min(-reach, value), max(reach, value), value, reach / 100)
    decade = round(math.log10(value))
    low, high = (float(f"1e{decade + side}") for side in (-3, 3))
    return Slider(name, label, low, high, value, 0.02, log=True)
