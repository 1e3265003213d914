"""Decide which letters are the estimate, the regressor, the output and the input, or ask."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from ...errors import InputError
from ...symbolic.syntax.tree import Node
from ..questions import Answer, RuleError
from ..text.statements import assignments
from .comparisons import Comparison, Finder, Source
from .flow import Flow

NO_ESTIMATE = (
    "No line updates the estimate. One must give it a new value from its old one, as in "
    "w(n+1) = w(n) + mu*e*x, or in w = w + mu*e*x."
)
ERRORS = ("e", "epsilon", "err", "error", "xi")
_USUAL = {
    "estimate": ("theta", "Theta", "w", "W", "th"),
    "regressor": ("phi", "Phi", "x", "X", "u", "H", "psi", "h"),
    "output": ("y", "d", "z", "Y"),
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
        pairs = zip(_USUAL, (self.estimate, self.regressor, self.output, self.input), strict=True)
        return {role: key for role, key in pairs if key}

    @property
    def signals(self) -> list[str]:
        """The names that the data give their values."""
        return list(filter(None, (self.input if self.built else self.regressor, self.output)))


def find_roles(flow: Flow, signals: set[str], told: Mapping[str, str], classic: bool) -> Roles:
    """The ``signals`` are the given names that are not known to be constants."""
    return _Casting(flow, signals, told, classic).roles()


class _Casting:
    def __init__(
        self, flow: Flow, signals: set[str], told: Mapping[str, str], classic: bool
    ) -> None:
        self._flow, self._signals, self._finder = flow, signals, Finder(flow, signals)
        self._check(told)
        usual = {"estimate": "theta_hat", "regressor": "phi", "output": "y"} if classic else {}
        present = {*signals, "theta_hat"} & {*flow.given, *flow.assignments}
        fixed = {
            role: key for role, key in usual.items() if key in present and key not in told.values()
        }
        self._told, self._classic = fixed | dict(told), classic

    def _check(self, told: Mapping[str, str]) -> None:
        flow = self._flow
        if len(set(told.values())) < len(told):
            raise InputError(
                "Two roles have the same letter. Choose another letter for one of them."
            )
        for role, key in told.items():
            computed = key in flow.assignments
            if not computed and key not in flow.given:
                raise InputError(f"The {role} is to be {key}, but the rule has no such name.")
            if role == "estimate" and not computed:
                raise flow.place(key).error(f"{key} cannot be the estimate, as no line updates it.")
            if (
                role in ("output", "input")
                and computed
                and not self._finder.output(flow.place(key))
            ):
                raise flow.place(key).error(
                    f"{key} cannot be the {role}, as this line computes it."
                )
            if role != "estimate" and not computed and key not in self._signals:
                raise flow.place(key).error(f"{key} cannot be both the {role} and a constant.")

    def roles(self) -> Roles:
        found = [each for each in self._finder.comparisons() if self._agrees(each)]
        found = self._preferred(found, "output", lambda each: each.output.variable)
        found = [each for each in found if each.estimate in self._flow.stored] or found
        found = [
            each
            for each in found
            if not each.regressor or self._is_like_a_regressor(each.regressor)
        ] or found
        if not found:
            return self._without_a_comparison()
        output = self._one("output", (each.output.variable for each in found))
        estimate = self._told.get("estimate") or self._one("estimate", self._estimates(found))
        found = [each for each in found if each.estimate == estimate] or found
        if built := next((each for each in found if each.built is not None), None):
            sources = (
                self._flow.reached([built.built], [estimate])
                if built.built
                else {use.variable for use in built.factor.names()}
                if built.factor
                else set()
            )
            carried = self._finder.sources(built.factor) if built.factor else []
            inputs = self._input(
                sources, {each.variable for each in carried if not each.scaled}, output
            )
            return Roles(estimate, built.built or None, output, inputs, True, built)
        regressors = [each.regressor.variable for each in found if each.regressor]
        if not regressors:
            return Roles(estimate, self._told.get("regressor"), output, comparison=found[0])
        regressor = self._one("regressor", regressors)
        paired = (each for each in found if each.regressor and each.regressor.variable == regressor)
        return Roles(
            estimate,
            regressor,
            output,
            comparison=max(paired, key=lambda each: each.output.name.value.offset or 0),
        )

    def _agrees(self, found: Comparison) -> bool:
        told, regressor = self._told, found.regressor
        regressors = [found.built, *((regressor.variable, *regressor.path) if regressor else ())]
        if regressor and self._classic and "regressor" not in told and told.get("output") == "y":
            uses = self._flow.uses(regressor.variable)
            if not (
                regressor.path
                or self._is_vector(regressor.variable)
                or any(use.value.offset is not None for use in uses)
            ):
                return False  # the constant c of y − c·θ̂
        taken = [told.get(role) for role in ("regressor", "input")]
        return (
            told.get("output", found.output.variable) in (found.output.variable, *found.output.path)
            and found.output.variable not in taken
            and (told.get("regressor") in regressors or "regressor" not in told)
            and not (regressor and regressor.variable == told.get("output"))
        )

    def _preferred(self, found: list[Comparison], role: str, key) -> list[Comparison]:
        """An output that has a time index, or else a usual letter, goes before one that has not."""
        for likely in (self._flow.has_time, _USUAL[role].__contains__):
            found = [each for each in found if likely(key(each))] or found
        return found

    def _is_like_a_regressor(self, source: Source) -> bool:
        return self._flow.has_time(source.variable) or self._is_vector(source.variable)

    def _estimates(self, found: list[Comparison]) -> list[str]:
        """With the states that could as well be meant: an average of it, or what it looks ahead of."""
        flow, compared = self._flow, list(dict.fromkeys(each.estimate for each in found))
        read = set(compared) | flow.reached(compared)
        others = []
        for key in flow.assignments:
            made_of = [
                each for side in flow.formulas(key) for each in self._finder.sources(side, True)
            ]
            mixed = [each for each in made_of if each.scaled or each.added]
            if key in compared and key not in flow.reached([key], flow.stored - {key}):
                others += [
                    each.variable
                    for each in made_of
                    if each.variable in flow.stored
                    and not (each.delayed or each.scaled)
                    and not flow.lag(each.name.value)
                ]
            elif key not in read and any(each.variable in compared for each in mixed):
                strangers = [
                    each
                    for each in made_of
                    if each.variable not in (*read, key)
                    and not each.scaled
                    and each.variable not in flow.assignments
                ]
                outputs = {each.output.variable for each in found} | {
                    each.regressor.variable for each in found if each.regressor
                }
                measured = flow.reached([key], flow.stored) & outputs
                if (
                    not strangers
                    and (key in flow.stored or not measured)
                    and not any(each.variable in outputs for each in made_of)
                    and not (measured and len(made_of) < 3 and self._is_prediction(key, compared))
                ):
                    others.append(key)
        return [*compared, *others]

    def _is_prediction(self, key: str, compared: list[str]) -> bool:
        return (
            all(
                each.scaled
                for side in self._flow.formulas(key)
                for each in self._finder.sources(side, True)
                if each.variable in compared
            )
            and key not in self._flow.stored
        )

    def _one(self, role: str, candidates: Iterable[str]) -> str:
        found = list(dict.fromkeys(candidates))
        if len(found) == 1:
            return found[0]
        place = self._flow.place(found[0])
        listed = " or ".join([", ".join(found[:-1]), found[-1]])
        raise RuleError(
            f"The {role} could be {listed}. Which is it?",
            place.source,
            place.span,
            [Answer(f"is the {role}", key, roles={key: role}) for key in found],
            f'Say so as in roles={{"{role}": "{found[0]}"}}.',
        )

    def _likeliest(self, role: str, candidates: Sequence[str]) -> str | None:
        """Where the structure does not show it, a time index or a usual letter may."""
        if role in self._told:
            return self._told[role]
        found = [key for key in candidates if key not in self._told.values()]
        if role != "estimate":
            found = [key for key in found if self._flow.has_time(key)] or found
        usual = [key for key in found if self._flow.place(key).name.stem in _USUAL[role]]
        return self._one(role, usual or found) if found else None

    def _input(self, sources: set[str], carried: set[str], output: str | None) -> str | None:
        given = [
            key for key in self._flow.given if key in self._signals & sources and key != output
        ]
        return self._likeliest(
            "input", [key for key in given if key in carried or self._flow.has_time(key)]
        )

    def _is_vector(self, variable: str) -> bool:
        """Whether it is transposed somewhere, or stands in one of NumPy's products."""

        def is_it(node: Node) -> bool:
            return any(
                each.variable == variable and not (each.scaled or each.added)
                for each in self._finder.sources(node)
            ) or (node.kind == "name" and node.value.variable == variable)

        nodes = (
            node
            for each in assignments(self._flow.statements)
            for side in each.sides
            for node in side.walk()
        )
        return any(
            is_it(arg)
            for node in nodes
            if node.kind in ("transpose", "outer", "norm")
            or (node.kind == "product" and "@" in node.value)
            for arg in node.args
        )

    def _without_a_comparison(self) -> Roles:
        """Such as θ = R⁻¹f, where R sums φφᵀ and f sums φy."""
        flow = self._flow
        if fault := next((each.fault for each in assignments(flow.statements) if each.fault), None):
            raise fault
        given = [key for key in flow.given if key in self._signals and key not in ERRORS]
        told = self._told.get("regressor", "")
        stacked = [
            key for key in flow.assignments if self._finder.is_stacked(key) and self._is_vector(key)
        ]
        built = told if told in stacked else next(iter(stacked), "") * (not told)
        vectors = [key for key in given if self._is_vector(key) and not built]
        if self._classic:
            vectors = [
                key for key in vectors if flow.has_time(key) or key in _USUAL["regressor"][2:4]
            ]
        if told in flow.assignments and not built:
            self._told["regressor"] = self._one(
                "regressor",
                [each.variable for each in self._finder.sources(flow.place(told))] or [told],
            )
        if not (vectors or built) and set(ERRORS) & set(flow.given):  # w + μex, with no line for e
            vectors = [key for key in given if key in _USUAL["regressor"]]
        regressor = built or self._likeliest("regressor", vectors)
        usual = _USUAL["output"] + ("x",) * (not regressor)
        outputs = [
            key
            for key in given
            if key != regressor
            and (flow.has_time(key) or (flow.place(key).name.stem in usual and not self._classic))
        ]
        output = self._likeliest("output", outputs)
        if not regressor and output and not self._classic:
            regressor = self._likeliest(
                "regressor", [key for key in given if key != output and key in _USUAL["regressor"]]
            )
        learnt = [
            key
            for key in flow.assignments
            if key in flow.learning
            and key != built
            and (not output or output in flow.reached([key]))
        ]
        logs = {
            key
            for key in learnt
            if key not in flow.stored and all(len(side.names()) == 1 for side in flow.formulas(key))
        }
        read = flow.reached(flow.assignments.keys() - logs)
        learnt = [key for key in learnt if key in flow.stored or key not in (*read, *logs)]
        solved = [key for key in learnt if any(side.has("inverse") for side in flow.formulas(key))]
        learnt = solved if len(solved) == 1 and solved[0] not in flow.stored else learnt
        named = [key for key in flow.assignments if key == "theta_hat"]
        estimate = self._likeliest("estimate", named or learnt)
        if not estimate:
            raise list(assignments(flow.statements))[-1].target.error(NO_ESTIMATE)
        if not built:
            return Roles(estimate, regressor, output)
        carried = {each.variable for each in self._finder.sources(flow.place(built))}
        return Roles(
            estimate,
            built,
            output,
            self._input(flow.reached([built], [estimate]), carried, output),
            True,
        )
