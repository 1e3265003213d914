"""A rule in the two languages that have matrices: NumPy, with flat vectors, and MATLAB."""

from collections.abc import Iterator, Mapping

import numpy as np

from ..._validation import Array
from ..reading.graph import ONE, Value, in_order
from ..reading.line import ESTIMATE
from ..reading.planning import Plan
from ..reading.reading import GIVEN
from . import routines
from .listing import Listing, operands

_SIGNS = {"add": "+", "subtract": "-", "multiply": "*", "divide": "/", "matmul": "@"}
_NUMPY = {"min": "minimum", "max": "maximum", "total": "sum"}
ABOUT = "A recursive estimator, made by RID Lab."
DIVERGED = "Once a state is no longer finite, the rule has diverged, and the estimate is NaN."
_ONE_COLUMN = "this rule estimates one number, so phi must have one column"


def written(plan: Plan, values: Mapping[str, Array], language: str) -> str:
    writer = (_Python if language == "python" else _Matlab)(plan, values)
    return "\n".join(writer.program()) + "\n"


class _Writer:
    comment: str
    end: str

    def __init__(self, plan: Plan, values: Mapping[str, Array]) -> None:
        self.plan, self.values = plan, values
        self.listing = Listing(plan, lambda *_: False, python=isinstance(self, _Python))
        self.names = self.listing.names

    def spell(self, value: Value) -> str:
        return self.names.get(value) or self.computed(value)

    def computed(self, value: Value) -> str:
        match value.op:
            case "number":
                return self.array(np.array(value.data), value)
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
        for key, value in self.plan.inputs.items():
            if key not in GIVEN[:3] and (value in self.plan.needed or key in self.plan.updates):
                given = self.values.get(key, np.zeros(()))
                yield f"{self.names[value]} = {self.variable(given, value)}{self.end}"
        yield from [
            f"t = {self.variable(np.zeros(()), self.plan.inputs['t'])}{self.end}"
        ] * self.counts

    @property
    def counts(self) -> bool:
        return self.plan.inputs["t"] in self.plan.needed

    def body(self) -> Iterator[str]:
        yield from [f"t = t + 1{self.end}"] * self.counts
        for step in self.listing.steps:
            yield from [f"{self.comment} {step.formula}"] * bool(step.formula)
            yield f"{step.name} = {self.computed(step.value)}{self.end}"
        for key, value in self.plan.updates.items():
            yield f"{self.names[self.plan.inputs[key]]} = {self.names[value]}{self.end}"


class _Python(_Writer):
    comment, end = "#", ""

    def program(self) -> Iterator[str]:
        yield from (f'"""{ABOUT}"""', "", "import numpy as np", "", "")
        yield from (f"{text}\n" for text in routines.needed(routines.PYTHON, self.plan))
        yield from ('@np.errstate(all="ignore")', "def run(phi, y):")
        yield '    """The estimates, in order, for phi (N, n) and y (N,). NaN skips a sample.'
        yield from ("", f"    {DIVERGED}", '    """')
        yield "    Y, Phi = np.ravel(np.asarray(y, float)), np.asarray(phi, float)"
        yield "    if len(Phi) != len(Y):"
        yield '        raise ValueError("phi must have one row for each value of y")'
        yield "    Phi = Phi.reshape(len(Y), -1)"
        yield "    n = Phi.shape[1]"
        if self.plan.n == ONE:
            yield from ("    if n != 1:", f'        raise ValueError("{_ONE_COLUMN}")')
        yield from (f"    {line}" for line in self.first_values())
        yield "    estimates = np.full((len(Y), n), np.nan)"
        rows = "Phi[:, 0]" if self.plan.n == ONE else "Phi"
        yield f"    for sample, (phi, y) in enumerate(zip({rows}, Y)):"
        yield "        if not (np.isnan(y) or np.isnan(phi).any()):"
        yield from (f"            {line}" for line in self.body())
        finite = " and ".join(f"np.isfinite({name}).all()" for name in self.states)
        yield from (f"            if not ({finite}):", "                break")
        yield from (f"        estimates[sample] = {ESTIMATE}", "    return estimates")

    def variable(self, given: Array, value: Value) -> str:
        """Python's own numbers raise an error where NumPy's give infinity."""
        text = self.array(given, value)
        return f"np.float64({text})" if value.scalar else text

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
            case op if op in _SIGNS:
                return f" {_SIGNS[op]} ".join(self.operands(value))
        return f"np.{_NUMPY.get(value.op, value.op)}({', '.join(args)})"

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
    comment, end = "%", ";"

    def program(self) -> Iterator[str]:
        yield from ("function estimates = rule_run(Phi, Y)", f"% {ABOUT}")
        yield "% Each sample's estimate, for Phi (N by n) and Y (N values). NaN skips a sample."
        yield from (f"% {DIVERGED}", "Phi = double(Phi);", "Y = double(Y);")
        yield from ("if isvector(Phi) && numel(Phi) == numel(Y)", "    Phi = Phi(:);", "end")
        yield from _refusal("size(Phi, 1) ~= numel(Y)", "Phi must have one row for each value of Y")
        yield "n = size(Phi, 2);"
        yield from _refusal("n ~= 1", _ONE_COLUMN) * (self.plan.n == ONE)
        yield from (*self.first_values(), "estimates = NaN(numel(Y), n);")
        yield from ("for sample = 1:numel(Y)", "    phi = Phi(sample, :)';", "    y = Y(sample);")
        yield "    if ~(isnan(y) || any(isnan(phi)))"
        yield from (f"        {line}" for line in self.body())
        entries = "; ".join(f"{name}(:)" for name in self.states)
        yield from (f"        if ~all(isfinite([{entries}]))", "            break", "        end")
        yield from ("    end", f"    estimates(sample, :) = {ESTIMATE}';", "end", "end")
        yield from (f"\n{text.rstrip()}" for text in routines.needed(routines.MATLAB, self.plan))

    def array(self, given: Array, value: Value) -> str:
        rows, columns = value.shape
        if value.scalar:
            return repr(given.item())
        if given.size > 1:
            table = given.reshape((1, -1) if rows == ONE else (len(given), -1)).tolist()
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
            case "power":
                return f"power({', '.join(args)})"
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
