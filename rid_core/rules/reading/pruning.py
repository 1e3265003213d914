"""The lines that are left out: those that simulate the data, and those that only look on."""

from ...symbolic.syntax.names import IDENTIFIER
from ...symbolic.syntax.tree import Node
from ..questions import RandomError
from ..text.statements import assignments
from .first_values import Values
from .flow import Flow
from .line import Told
from .roles import Roles
from .times import variables_of

_OUTPUTS = ("y", "d", "z")


def is_true_value(name: Node) -> bool:
    return bool({"true", "real", "opt", "actual"} & {name.name.stem, *name.name.parts})


def simulated(flow: Flow, values: Values, told: Told) -> set[str]:
    """The variables of such lines as y(t) = φᵀ(t)θ + e(t) and u(k) = randn."""
    every = (*values.left_out, *values.constants.values(), *assignments(flow.statements))
    random = {each.variable for each in every if isinstance(each.fault, RandomError)}
    states = [flow.place(key).name for key in flow.stored]
    hatted = {name.stem for name in states if "hat" in name.accents}

    true_states = {
        key
        for key in flow.stored & hatted
        if all(
            other in (key, *_OUTPUTS)
            for other, names in flow.reads.items()
            if key in variables_of(names)
        )
    }

    def is_unknown_parameter(name: Node) -> bool:
        given = name.value.variable not in (*flow.assignments, *told.constants)
        return (
            given
            and name.value.offset is None
            and (name.name.stem in hatted or is_true_value(name) or name.name.key == "w_o")
        )

    def is_made_up(key: str) -> bool:
        if all(isinstance(each.fault, RandomError) for each in flow.assignments[key]):
            word, *others = IDENTIFIER.findall(flow.place(key).text.replace("self.", "")) or [key]
            return key in _OUTPUTS or word not in others  # and not w = w + randn
        if key in true_states or (key in _OUTPUTS and flow.reached([key]) & true_states):
            return True
        if key not in _OUTPUTS or flow.reached([key]) & flow.stored - {key}:
            return False
        uses = {name.value for name in flow.reads[key]}
        varying = [
            use for use in uses if use.offset is not None or use.variable in flow.assignments
        ]
        noisy = len(varying) > 1 and bool(flow.reached([key]) & random)
        return noisy or any(map(is_unknown_parameter, flow.reads[key]))

    return set(filter(is_made_up, flow.assignments))


def unused(flow: Flow, roles: Roles, told: Told, classic: bool) -> set[str]:
    """What the estimate does not depend on. Raises the fault of a line that it does depend on.

    A classic rule keeps each line that can run, because its saved states have room for them all.
    """
    roots = {roles.estimate, *roles.in_regressor(flow)}
    live = roots | flow.reached(roots)
    for each in assignments(flow.statements):
        if each.fault and each.variable in live:
            raise each.fault
    accumulates = not (classic or roles.comparison) and roles.estimate in flow.stored
    if (
        accumulates
        and flow.stored - live
        and not told.roles
        and flow.place(roles.estimate).name.stem not in ("theta", "w", "m")
    ):
        raise flow.place(roles.estimate).error(
            "No line computes the estimate from these sums. Put that line inside the loop, as in "
            "theta = inv(R)*f."
        )

    def is_known(name: Node) -> bool:
        use = name.value
        if use.variable in flow.assignments:
            return (flow.lag(use) or 0) >= 0
        return use.offset is None or use.variable in (*roles.signals, *told.constants)

    def can_run(key: str) -> bool:
        needs = ({key} | flow.reached([key])) & flow.assignments.keys() - live
        faults = (each.fault for other in needs for each in flow.assignments[other])
        return not any(faults) and all(
            is_known(name) for other in needs for name in flow.reads[other]
        )

    return {key for key in flow.assignments.keys() - live if not (classic and can_run(key))}
