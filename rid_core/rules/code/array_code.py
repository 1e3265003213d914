"""A rule in the two languages that have matrices: NumPy, with flat vectors, and MATLAB."""

from collections.abc import Iterator, Mapping

import numpy as np

from ..._validation import Array
from ..planning.graph import ONE, TESTS, Value, in_order
from ..planning.plan import Plan
from . import routines
from .listing import Listing, operands

_SIGNS = {"add": "+", "subtract": "-", "multiply": "*", "divide": "/", "matmul": "@"}
_TESTS = {"less": "<", "at_most": "<=", "equal": "==", "unequal": "!=", "and": "&", "or": "|"}
_NUMPY = {"min": "minimum", "max": "maximum", "total": "sum", "greatest": "max"}
_NUMPY |= {"diagonal": "diag", "diagonal_of": "diag"}
ABOUT = "A recursive estimator, made by RID Lab."
DIVERGED = "Once a state is no longer finite, the rule has diverged, and the estimate is NaN."


def written(plan: Plan, values: Mapping[str, Array], language: str) -> str:
    writer = (_Python if language == "python" else _Matlab)(plan, values)
    return "\n".join(writer.program()) + "\n"


def _is_picked_from(_value: Value, users: list[Value]) -> bool:
    """MATLAB picks entries only from a variable."""
    return any(user.op == "part" for user in users)


class _Writer:
    language: str
    comment: str
    end: str
    nan: str
    infinity: str

    def __init__(self, plan: Plan, values: Mapping[str, Array]) -> None:
        self.plan, self.values = plan, values
        self.listing = Listing(plan, _is_picked_from, self.language)
        self.names = self.listing.names
        self.phi, self.y, self.t = (self.names[value] for value in plan.data)
        self.estimate = self.names[plan.inputs[plan.estimate]]
        self.all_phi, self.all_y = (self._for_all(name) for name in (self.phi, self.y))

    def _for_all(self, signal: str) -> str:
        """The name of the array that holds all samples of a signal."""
        usual = self.plan.reading.source.classic and signal in ("phi", "y")
        return signal.title() if usual else self.listing.free(f"{signal.rstrip('_')}_all")

    def wrong_width(self, signal: str) -> str:
        n = self.plan.fixed_n
        if n == 1:
            return f"this rule estimates one number, so {signal} must have one column"
        return f"this rule estimates {n} numbers, so {signal} must have {n} columns"

    def spell(self, value: Value) -> str:
        return self.names.get(value) or self.computed(value)

    def computed(self, value: Value) -> str:
        match value.op:
            case "number" if np.isinf(value.data):
                return self.infinity
            case "number" if value.data and not value.scalar:
                return self.ones(value)
            case "number":
                return self.nan if np.isnan(value.data) else self.array(np.array(value.data), value)
            case "size":
                return "n"
            case "copy":
                return self.spell(value.args[0])
            case "negate":
                return f"-{self.operands(value)[0]}"
        return self.operation(value)

    def operation(self, value: Value) -> str:
        """One that the two languages write differently."""
        raise NotImplementedError

    def array(self, given: Array, value: Value) -> str:
        raise NotImplementedError

    def ones(self, value: Value) -> str:
        raise NotImplementedError

    def variable(self, given: Array, value: Value) -> str:
        return self.array(given, value)

    @property
    def states(self) -> list[str]:
        return [self.names[self.plan.inputs[key]] for key in self.plan.updates]

    def operands(self, value: Value) -> list[str]:
        return list(operands(value, self.spell, self.names.__contains__))

    def closed(self, value: Value) -> str:
        simple = value in self.names or value.op in ("number", "size", "block", "transpose")
        return self.spell(value) if simple else f"({self.spell(value)})"

    def first_values(self) -> Iterator[str]:
        plan = self.plan
        formulas = {key: value for key, value in plan.firsts.items() if key not in self.values}
        used = {*plan.needed, *in_order(formulas.values()), *map(plan.inputs.get, plan.updates)}
        for key, value in plan.inputs.items():
            if value in used and value not in plan.data and key not in formulas:
                given = self.values.get(key, np.zeros(()))
                yield f"{self.names[value]} = {self.variable(given, value)}{self.end}"
        in_the_loop, self.names = (
            self.names,
            {value: self.names[value] for value in plan.inputs.values()},
        )
        for key, value in formulas.items():
            yield f"{self.names[plan.inputs[key]]} = {self.spell(value)}{self.end}"
        self.names = in_the_loop
        yield from [
            f"{self.t} = {self.variable(np.zeros(()), plan.data[2])}{self.end}"
        ] * self.counts

    @property
    def counts(self) -> bool:
        return self.plan.data[2] in self.plan.needed

    def body(self) -> Iterator[str]:
        yield from [f"{self.t} = {self.t} + 1{self.end}"] * self.counts
        for step in self.listing.steps:
            yield from [f"{self.comment} {step.formula}"] * bool(step.formula)
            yield f"{step.name} = {self.computed(step.value)}{self.end}"
        for key, value in self.plan.updates.items():
            yield f"{self.names[self.plan.inputs[key]]} = {self.names[value]}{self.end}"


class _Python(_Writer):
    language, comment, end, nan, infinity = "python", "#", "", "np.nan", "np.inf"

    def program(self) -> Iterator[str]:
        yield from (f'"""{ABOUT}"""', "", "import numpy as np", "", "")
        yield from (f"{text}\n" for text in routines.needed(routines.PYTHON, self.plan))
        phi, y, Phi, Y = self.phi, self.y, self.all_phi, self.all_y
        n, built = self.plan.fixed_n, self.plan.reading.roles.built
        yield from ('@np.errstate(all="ignore")', f"def run({phi}, {y}):")
        given = f"the input {phi} (N,) and the output" if built else f"{phi} (N, n) and"
        yield f'    """The estimates, in order, for {given} {y} (N,). NaN skips a sample.'
        yield from ("", f"    {DIVERGED}", '    """')
        if built and not self.plan.reading.roles.input:
            yield f"    {phi} = np.zeros(np.size({y}))  # this rule reads no input"
        yield f"    {Y}, {Phi} = np.ravel(np.asarray({y}, float)), np.asarray({phi}, float)"
        yield f"    if {f'{Phi}.size' if built else f'len({Phi})'} != len({Y}):"
        yield f'        raise ValueError("{phi} must have one row for each value of {y}")'
        yield f"    {Phi} = {Phi}.reshape(len({Y}), -1)"
        yield f"    n = {n if built else f'{Phi}.shape[1]'}"
        if n and not built:
            yield from (f"    if n != {n}:", f'        raise ValueError("{self.wrong_width(phi)}")')
        yield from (f"    {line}" for line in self.first_values())
        yield f"    estimates = np.full((len({Y}), n), np.nan)"
        rows = f"{Phi}[:, 0]" if self.plan.data[0].scalar else Phi
        yield f"    for sample, ({phi}, {y}) in enumerate(zip({rows}, {Y})):"
        yield f"        if not (np.isnan({y}) or np.isnan({phi}).any()):"
        yield from (f"            {line}" for line in self.body())
        finite = " and ".join(f"np.isfinite({name}).all()" for name in self.states)
        yield from (f"            if not ({finite}):", "                break")
        yield from (f"        estimates[sample] = {self.estimate}", "    return estimates")

    def variable(self, given: Array, value: Value) -> str:
        """Python's own numbers raise an error where NumPy's give infinity."""
        text = self.array(given, value)
        return f"np.float64({text})" if value.scalar else text

    def ones(self, value: Value) -> str:
        rows, columns = value.shape
        return f"np.ones({max(value.shape) if value.thin else f'({rows}, {columns})'})"

    def array(self, given: Array, value: Value) -> str:
        rows, columns = value.shape
        sizes = str(columns if rows == ONE else rows) if value.thin else f"({rows}, {columns})"
        if value.scalar:
            return repr(given.item())
        if given.size > 1:
            whole = (given.ravel() if value.thin else given).tolist()
            return f"np.{'diag' if given.ndim == 1 and not value.thin else 'array'}({whole})"
        if not given.item():
            return f"np.zeros({sizes})"
        return (
            f"{given.item()!r} * np.eye({rows})"
            if rows == columns
            else f"np.full({sizes}, {given.item()!r})"
        )

    def operation(self, value: Value) -> str:
        args = list(map(self.spell, value.args))
        match value.op:
            case "identity":
                return f"np.eye({value.shape[0]})"
            case "transpose":
                return self.closed(value.args[0]) + ".T" * (not value.thin)
            case "matmul" if value.outer:
                return f"np.outer({', '.join(args)})"
            case "solve":
                return f"solve({', '.join(args)})"
            case "divide" if all(each.op != "input" for each in in_order([value])):
                return f"np.divide({', '.join(args)})"
            case "block":
                return self._block(value)
            case "part":
                return self._part(value)
            case "where":
                test, chosen, other = self._test(value.args[0]), *args[1:]
                plain = value.args[0].scalar and value.args[1].shape == value.args[2].shape
                return (
                    f"({chosen} if {test} else {other})"
                    if plain
                    else f"np.where({test}, {chosen}, {other})"
                )
            case op if op in TESTS:
                return f"np.float64({self._test(value, computed=True)})"
            case op if op in _SIGNS:
                return f" {_SIGNS[op]} ".join(self.operands(value))
        return f"np.{_NUMPY.get(value.op, value.op)}({', '.join(args)})"

    def _test(self, value: Value, computed: bool = False) -> str:
        """As true or false, where elsewhere it is the number 1 or 0."""
        if value in self.names and not computed:
            return f"{self.names[value]} != 0"
        if value.op in ("and", "or"):
            return f" {_TESTS[value.op]} ".join(f"({self._test(arg)})" for arg in value.args)
        return f" {_TESTS[value.op]} ".join(map(self.spell, value.args))

    def _part(self, value: Value) -> str:
        (whole,) = value.args
        indices = [
            ":" if side == full else str(first) if side == ONE else f"{first}:{first + side.plus}"
            for first, side, full in zip(value.data, value.shape, whole.shape, strict=True)
            if full != ONE
        ]
        return f"{self.closed(whole)}[{', '.join(indices)}]"

    def _block(self, value: Value) -> str:
        if value.thin:
            return f"np.hstack([{', '.join(map(self.spell, value.args))}])"
        cells = [
            f"{self.closed(cell)}[:, None]"
            if cell.shape[1] == ONE and not cell.scalar
            else self.spell(cell)
            for cell in value.args
        ]
        rows = (", ".join(cells[i : i + value.data]) for i in range(0, len(cells), value.data))
        return f"np.block([[{'], ['.join(rows)}]])"


def _refusal(condition: str, message: str) -> list[str]:
    return [f"if {condition}", f"    error('{message}');", "end"]


class _Matlab(_Writer):
    language, comment, end, nan, infinity = "matlab", "%", ";", "NaN", "Inf"

    def program(self) -> Iterator[str]:
        phi, y, Phi, Y = self.phi, self.y, self.all_phi, self.all_y
        n, built = self.plan.fixed_n, self.plan.reading.roles.built
        yield from (f"function estimates = rule_run({Phi}, {Y})", f"% {ABOUT}")
        given = f"the input {Phi} and the output" if built else f"{Phi} (N by n) and"
        yield f"% Each sample's estimate, for {given} {Y} (N values). NaN skips a sample."
        yield f"% {DIVERGED}"
        if built and not self.plan.reading.roles.input:
            yield f"{Phi} = zeros(size({Y})); % this rule reads no input"
        yield from (f"{Phi} = double({Phi});", f"{Y} = double({Y});")
        yield from (
            f"if isvector({Phi}) && numel({Phi}) == numel({Y})",
            f"    {Phi} = {Phi}(:);",
            "end",
        )
        rows = f"numel({Phi})" if built else f"size({Phi}, 1)"
        yield from _refusal(
            f"{rows} ~= numel({Y})", f"{Phi} must have one row for each value of {Y}"
        )
        yield f"n = {n if built else f'size({Phi}, 2)'};"
        yield from _refusal(f"n ~= {n}", self.wrong_width(Phi)) if n and not built else ()
        yield from (*self.first_values(), f"estimates = NaN(numel({Y}), n);")
        turned = "'" * (self.plan.data[0].shape[1] == ONE and not built)
        yield from (f"for sample = 1:numel({Y})", f"    {phi} = {Phi}(sample, :){turned};")
        yield from (f"    {y} = {Y}(sample);", f"    if ~(isnan({y}) || any(isnan({phi})))")
        yield from (f"        {line}" for line in self.body())
        entries = "; ".join(f"{name}(:)" for name in self.states)
        yield from (f"        if ~all(isfinite([{entries}]))", "            break", "        end")
        yield from ("    end", f"    estimates(sample, :) = {self.estimate};", "end", "end")
        yield from (f"\n{text.rstrip()}" for text in routines.needed(routines.MATLAB, self.plan))

    def ones(self, value: Value) -> str:
        return f"ones({value.shape[0]}, {value.shape[1]})"

    def array(self, given: Array, value: Value) -> str:
        rows, columns = value.shape
        if value.scalar:
            return repr(given.item())
        if given.size > 1:
            table = given.reshape(
                (1, -1) if rows == ONE else (-1, 1) if value.thin else (len(given), -1)
            ).tolist()
            text = "[" + "; ".join(", ".join(map(repr, row)) for row in table) + "]"
            return f"diag({text})" if given.ndim == 1 and not value.thin else text
        if not given.item():
            return f"zeros({rows}, {columns})"
        return f"{given.item()!r} * " + (
            f"eye({rows})" if rows == columns else f"ones({rows}, {columns})"
        )

    def operation(self, value: Value) -> str:
        args = list(map(self.spell, value.args))
        match value.op:
            case "identity":
                return f"eye({value.shape[0]})"
            case "transpose":
                return f"{self.closed(value.args[0])}'"
            case op if op in routines.MATLAB:
                return f"{routines.NAMES[op]}({', '.join(args)})"
            case "diagonal" | "diagonal_of":
                return f"full(diag({args[0]}))"
            case "part":
                sides = zip(value.data, value.shape, value.args[0].shape, strict=True)
                indices = (
                    ":" if side == full else f"{first + 1}:{first + side.plus}"
                    for first, side, full in sides
                )
                return f"{args[0]}({', '.join(indices)})"
            case op if op in TESTS:
                return f"double({f' {_TESTS[op]} '.join(args).replace(' != ', ' ~= ')})"
            case "total":
                return f"sum(sum({args[0]}))"
            case "block":
                rows = (
                    ", ".join(args[i : i + value.data]) for i in range(0, len(args), value.data)
                )
                return f"[{'; '.join(rows)}]"
            case op if op in _SIGNS:
                plain = (
                    op == "matmul"
                    or value.args[1].scalar
                    or (op == "multiply" and value.args[0].scalar)
                )
                dot = "." * (op in ("multiply", "divide") and not plain)
                return f" {dot}{_SIGNS[op].replace('@', '*')} ".join(self.operands(value))
        return f"{value.op}({', '.join(args)})"
