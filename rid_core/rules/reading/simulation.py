"""The lines that say where the data come from. A rule is given its data, so they are left out."""

from ...symbolic.syntax.tree import Node
from ..questions import RandomError
from .first_values import Values
from .flow import Flow
from .line import Told

_OUTPUTS = ("y", "d", "z")


def is_true_value(name: Node) -> bool:
    return bool({"true", "real", "opt", "actual"} & {name.name.stem, *name.name.parts})


def simulation(flow: Flow, values: Values, told: Told) -> set[str]:
    """The variables of such lines as y(t) = φᵀ(t)θ + e(t) and u(k) = randn."""
    every = (
        *values.left_out,
        *values.constants.values(),
        *(each for found in flow.assignments.values() for each in found),
    )
    random = {each.variable for each in every if isinstance(each.fault, RandomError)}
    hatted = {
        name.stem for name in (flow.place(key).name for key in flow.stored) if "hat" in name.accents
    }

    def is_unknown_parameter(name: Node) -> bool:
        given = name.value.variable not in (*flow.assignments, *told.constants)
        return (
            given
            and name.value.offset is None
            and (name.name.stem in hatted or is_true_value(name))
        )

    def simulates(key: str) -> bool:
        names = flow.reads[key]
        if flow.reached([key], [key]) & flow.stored - {key} or key not in _OUTPUTS:
            return False
        varying = {
            name.value
            for name in names
            if name.value.offset is not None or name.value.variable in flow.assignments
        }
        return any(map(is_unknown_parameter, names)) or (
            len(varying) > 1 and bool(flow.reached([key]) & random)
        )

    drawn = {
        key
        for key, found in flow.assignments.items()
        if all(isinstance(each.fault, RandomError) for each in found)
    }
    return drawn | set(filter(simulates, flow.assignments))
