"""Decide which letters are the estimate, the regressor, the output and the input, or ask."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

from ...errors import InputError
from ..questions import Answer, RuleError
from ..text.statements import assignments, names_in
from .comparisons import Comparison, Finder
from .flow import Flow
from .line import ROLES
from .times import variables_of

NO_ESTIMATE = (
    "No line updates the estimate. One must give it a new value from its old one, as in "
    "w(n+1) = w(n) + mu*e*x, or in w = w + mu*e*x."
)
ERRORS = ("e", "epsilon", "err", "error", "xi")
_CLASSIC = {"estimate": "theta_hat", "regressor": "phi", "output": "y"}
_USUAL = {
    "estimate": ("theta", "Theta", "w", "W", "th"),
    "regressor": ("phi", "Phi", "x", "X", "u", "H", "psi", "h"),
    "output": ("y", "d", "z", "Y", "target", "desired"),
    "input": ("u", "x"),
}


@dataclass(frozen=True)
class Roles:
    estimate: str
    regressor: str | None = None
    output: str | None = None
    input: str | None = None
    built: bool = False
    """The rule builds its own regressor."""
    comparison: Comparison | None = None

    @property
    def named(self) -> dict[str, str]:
        return {role: key for role in ROLES if (key := getattr(self, role))}

    @property
    def signals(self) -> list[str]:
        """The names that the data give their values."""
        return list(filter(None, (self.input if self.built else self.regressor, self.output)))

    def in_regressor(self, flow: Flow) -> set[str]:
        """A regressor that the rule builds, and what it is built from."""
        if not (self.built and self.regressor):
            return set()
        return {self.regressor, *flow.reached([self.regressor], [self.estimate])}


def find_roles(flow: Flow, signals: set[str], told: Mapping[str, str], classic: bool) -> Roles:
    """The ``signals`` are the given names that are not known to be constants."""
    return _Casting(flow, signals, told, classic).roles()


class _Casting:
    def __init__(
        self, flow: Flow, signals: set[str], told: Mapping[str, str], classic: bool
    ) -> None:
        self._flow, self._signals, self._classic = flow, signals, classic
        self._finder = Finder(flow, signals)
        self._check(told)
        free = ({*signals, "theta_hat"} & {*flow.given, *flow.assignments}) - {*told.values()}
        self._told = {role: key for role, key in _CLASSIC.items() if classic and key in free}
        self._told |= told

    def _check(self, told: Mapping[str, str]) -> None:
        flow = self._flow
        if len(set(told.values())) < len(told):
            raise InputError("Two roles have the same letter. Choose another for one of them.")
        for role, key in told.items():
            computed = key in flow.assignments
            if not computed and key not in flow.given:
                raise InputError(f"The {role} is to be {key}, but the rule has no such name.")
            place = flow.place(key)
            if role == "estimate" and not computed:
                raise place.error(f"{key} cannot be the estimate, as no line updates it.")
            if role in ("output", "input") and computed and not self._finder.output(place):
                raise place.error(f"{key} cannot be the {role}, as this line computes it.")
            if role != "estimate" and not computed and key not in self._signals:
                raise place.error(f"{key} cannot be both the {role} and a constant.")

    def roles(self) -> Roles:
        flow, found = self._flow, list(filter(self._agrees, self._finder.comparisons()))
        preferences: list[Callable[[Comparison], bool]] = [
            lambda each: flow.has_time(each.output.variable),
            lambda each: each.output.variable in _USUAL["output"],
            lambda each: each.estimate in flow.stored,
            lambda each: not each.regressor or self._may_be_regressor(each.regressor.variable),
        ]
        for is_likely in preferences:
            found = list(filter(is_likely, found)) or found
        return self._from_comparisons(found) if found else self._from_letters()

    def _agrees(self, found: Comparison) -> bool:
        told, regressor, output = self._told, found.regressor, found.output
        names = [found.built, *((regressor.variable, *regressor.path) if regressor else ())]
        if "regressor" in told and told["regressor"] not in names:
            return False
        if "output" in told and told["output"] not in (output.variable, *output.path):
            return False
        if regressor and self._classic and "regressor" not in told and told.get("output") == "y":
            return bool(regressor.path) or self._may_be_regressor(regressor.variable)  # y − c·θ̂
        return output.variable not in (told.get("regressor"), told.get("input"))

    def _may_be_regressor(self, variable: str) -> bool:
        return self._flow.has_time(variable) or self._finder.is_vector(variable)

    def _from_comparisons(self, found: list[Comparison]) -> Roles:
        output = self._one("output", (each.output.variable for each in found))
        estimate = self._told.get("estimate") or self._one("estimate", self._estimates(found))
        found = [each for each in found if each.estimate == estimate] or found
        found.sort(key=lambda each: -(each.output.name.value.offset or 0))
        for each in found:
            if each.built is not None and each.factor:
                names = variables_of(names_in(each.factor))
                read = {*names, *self._flow.reached(names, [estimate])}
                entries = {s.variable for s in self._finder.sources(each.factor) if not s.scaled}
                signal = self._input(read, entries, output)
                return Roles(estimate, each.built or None, output, signal, True, each)
        paired = {each.regressor.variable: each for each in reversed(found) if each.regressor}
        if not paired:
            return Roles(estimate, None, output, comparison=found[0])
        regressor = self._one("regressor", reversed(paired))
        return Roles(estimate, regressor, output, comparison=paired[regressor])

    def _estimates(self, found: list[Comparison]) -> list[str]:
        """The compared states, what they look ahead of, and any average that is made of them."""
        flow, compared = self._flow, list(dict.fromkeys(each.estimate for each in found))
        needed, others = {*compared, *flow.reached(compared)}, []
        for key in flow.assignments:
            parts = [
                each for side in flow.formulas(key) for each in self._finder.sources(side, True)
            ]
            whole = [each for each in parts if not each.scaled]
            if key in compared and key not in flow.reached([key], flow.stored - {key}):
                fresh = (each for each in whole if not (each.delayed or flow.lag(each.name.value)))
                others += [each.variable for each in fresh if each.variable in flow.stored]
            elif key not in needed and len(set(compared) & set(variables_of(flow.reads[key]))) > 1:
                others.append(key)  # a combination of two filters
            elif key not in needed and all(each.variable in flow.assignments for each in whole):
                added = [each for each in parts if each.variable in compared and each.added]
                others += [key] * any(key in flow.stored or not each.scaled for each in added)
        return [*compared, *others]

    def _from_letters(self) -> Roles:
        """For a rule with no comparison, such as θ = R⁻¹f, where R sums φφᵀ and f sums φy."""
        flow = self._flow
        if fault := next((each.fault for each in assignments(flow.statements) if each.fault), None):
            raise fault
        given = [key for key in flow.given if key in self._signals and key not in ERRORS]
        built = self._built_regressor()
        regressor = built or self._given_regressor(given)
        usual = () if self._classic else _USUAL["output"] + ("x",) * (not regressor)
        outputs = [key for key in given if flow.has_time(key) or flow.place(key).name.stem in usual]
        output = self._likeliest("output", [key for key in outputs if key != regressor])
        if output and not (regressor or self._classic):
            letters = [key for key in given if key != output and key in _USUAL["regressor"]]
            regressor = self._likeliest("regressor", letters)
        estimate = self._likeliest("estimate", self._learners(output, built))
        if not estimate:
            raise list(assignments(flow.statements))[-1].target.error(NO_ESTIMATE)
        if not built:
            return Roles(estimate, regressor, output)
        entries = {each.variable for each in self._finder.sources(flow.place(built))}
        signal = self._input(flow.reached([built], [estimate]), entries, output)
        return Roles(estimate, built, output, signal, built=True)

    def _built_regressor(self) -> str | None:
        finder, told = self._finder, self._told.get("regressor")
        stacked = (key for key in self._flow.assignments if told in (key, None))
        return next(
            (key for key in stacked if finder.is_stacked(key) and finder.is_vector(key)), None
        )

    def _given_regressor(self, given: list[str]) -> str | None:
        flow, told = self._flow, self._told.get("regressor", "")
        if told in flow.assignments:  # the x of x = X(k,:)'
            sources = self._finder.sources(flow.place(told))
            if not (signals := [each.variable for each in sources if each.variable in given]):
                raise flow.place(told).error(
                    f"{told} cannot be the regressor, as it reads no data."
                )
            return self._one("regressor", signals)
        vectors = list(filter(self._finder.is_vector, given))
        if self._classic:
            vectors = [key for key in vectors if flow.has_time(key) or key in ("x", "X")]
        if not (vectors or self._classic):  # it may be compared with a constant
            compared = Finder(flow, set(flow.given)).comparisons()
            vectors = [
                key
                for key in given
                if any(each.regressor and each.regressor.variable == key for each in compared)
            ]
        if not vectors and set(ERRORS) & set(flow.given):  # w + μex, with no line for e
            vectors = [key for key in given if key in _USUAL["regressor"]]
        return self._likeliest("regressor", vectors)

    def _learners(self, output: str | None, built: str | None) -> list[str]:
        """The states that the output reaches, and the results that are computed from them."""
        flow = self._flow
        if "theta_hat" in flow.assignments:
            return ["theta_hat"]
        found = [key for key in flow.assignments if key in flow.learning and key != built]
        found = [key for key in found if not output or output in flow.reached([key])]
        results = [key for key in found if key not in flow.stored]
        logs = {key for key in results if len(variables_of(flow.reads[key])) == 1}
        passed_on = logs | flow.reached(flow.assignments.keys() - logs)
        results = [key for key in results if key not in passed_on]
        solved = [key for key in results if any(side.has("inverse") for side in flow.formulas(key))]
        return (
            solved
            if len(solved) == 1
            else [key for key in found if key in (*flow.stored, *results)]
        )

    def _input(self, read: set[str], entries: set[str], output: str | None) -> str | None:
        flow = self._flow
        given = [key for key in flow.given if key in self._signals & read and key != output]
        return self._likeliest(
            "input", [key for key in given if key in entries or flow.has_time(key)]
        )

    def _likeliest(self, role: str, candidates: Sequence[str]) -> str | None:
        """Where the structure does not show it, a time index or a usual letter may."""
        if role in self._told:
            return self._told[role]
        found = [key for key in candidates if key not in self._told.values()]
        if role != "estimate":
            found = list(filter(self._flow.has_time, found)) or found
        usual = [key for key in found if self._flow.place(key).name.stem in _USUAL[role]]
        return self._one(role, usual or found) if found else None

    def _one(self, role: str, candidates: Iterable[str]) -> str:
        first, *rest = found = list(dict.fromkeys(candidates))
        if not rest:
            return first
        place = self._flow.place(first)
        raise RuleError(
            f"The {role} could be {', '.join(found[:-1])} or {found[-1]}. Which is it?",
            place.source,
            place.span,
            [Answer(f"is the {role}", key, roles={key: role}) for key in found],
            f'Say so as in roles={{"{role}": "{first}"}}.',
        )
