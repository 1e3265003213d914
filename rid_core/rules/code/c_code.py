"""A rule in C99 that is C++ too: a struct, fixed arrays and no heap.

Entrywise work shares one loop.
"""

from collections.abc import Iterator, Mapping

import numpy as np

from ..._validation import Array
from ...errors import InputError
from ..planning.graph import ENTRYWISE, ONE, TESTS, Value
from ..planning.plan import Plan, filled
from ..running.machine import cells_of
from . import routines
from .array_code import ABOUT, DIVERGED
from .listing import Listing, Step, operands

_SIGNS = {"add": "+", "subtract": "-", "multiply": "*", "divide": "/"}
_TESTS = {"less": "<", "at_most": "<=", "equal": "==", "unequal": "!=", "and": "&&", "or": "||"}
_MATH = {"abs": "fabs", "power": "pow"}
_BY_ENTRY = (*ENTRYWISE, "part", "diagonal", "diagonal_of")
_WINDUP = (
    "   This code does what the rule says, and adds no protection from windup. If the rule",
    "   forgets, as RLS with lambda < 1 does, its covariance grows while the input is quiet.",
    "   The estimate can then turn to NaN within a few thousand samples. For a device that runs",
    '   for a long time, use "C code" on the page "Your own data" (/your-data) of RID Lab. */',
)


def written(plan: Plan, values: Mapping[str, Array], n: int, single: bool) -> str:
    return "\n".join(_Writer(plan, values, n, single).program()) + "\n"


def _apart(value: Value, users: list[Value]) -> bool:
    """A sum needs a loop of its own, and nothing is to be worked out again inside another's."""
    repeated = any(
        user.op in ("matmul", "greatest") or (value.scalar and not user.scalar) for user in users
    )
    return repeated or not (value.op in ENTRYWISE or value.outer)


class _Writer:
    def __init__(self, plan: Plan, values: Mapping[str, Array], n: int, single: bool) -> None:
        self.plan, self.values, self.n = plan, values, n
        self.real, self.f = ("float", "f") if single else ("double", "")
        self.listing = Listing(plan, _apart, "c")
        self.names = dict(self.listing.names)
        self.phi, self.y, self.t = (self.names[value] for value in plan.data)
        self.built, self.counts = plan.reading.roles.built, plan.data[2] in plan.needed
        for key in plan.updates:
            self.names[plan.inputs[key]] = f"s->{self.names[plan.inputs[key]]}"

    def program(self) -> Iterator[str]:
        plan, n = self.plan, self.n
        states = [plan.inputs[key] for key in plan.updates]
        yield f"/* {ABOUT} Call rule_init once, and rule_step at each sample."
        estimate = self.listing.names[plan.inputs[plan.estimate]]
        yield f"   The estimate is {estimate} in the state. A NaN skips the sample."
        yield from (f"   {DIVERGED}", "", *_WINDUP, "")
        yield from ("#include <float.h>", "#include <math.h>", "", "typedef struct {")
        yield from (f"    {self._declared(each, self.listing.names[each])};" for each in states)
        yield from [f"    unsigned long long {self.t};"] * self.counts
        first = f"{self.real} {self.phi}" if self.built else f"const {self.real} {self.phi}[{n}]"
        step = f"void rule_step(rule_state *s, {first}, {self.real} {self.y})"
        yield from ("} rule_state;", "", "#ifdef __cplusplus", 'extern "C" {', "#endif")
        yield from ("void rule_init(rule_state *s);", f"{step};")
        yield from ("#ifdef __cplusplus", "}", "#endif", "")
        for text in routines.needed(routines.C, plan):
            text = text.replace("REAL", self.real).replace("FABS", f"fabs{self.f}")
            yield text.replace("EPSILON", "FLT_EPSILON" if self.f else "DBL_EPSILON")
        yield from ("void rule_init(rule_state *s)", "{")
        yield from _indented(line for each in states for line in self._first(each))
        yield from [f"    s->{self.t} = 0;"] * self.counts
        yield from ("}", "", step, "{", *_indented(self._step()), "}")

    def _step(self) -> Iterator[str]:
        plan = self.plan
        for key, value in plan.inputs.items():
            if key not in plan.updates and value not in plan.data and value in plan.needed:
                whole = filled(key, self.values[key], value, self.n)
                yield f"static const {self._declared(value)} = {self._table(value, whole)};"
        estimate = plan.inputs[plan.estimate]
        yield f"if (isnan({self.y}) || isnan({self._at(estimate, '0', '0')})) return;"
        if not self.built:
            yield f"for (int i = 0; i < {self.n}; i++)"
            yield f"    if (isnan({self.phi}[i])) return;"
        else:
            yield (
                f"if (isnan({self.phi})) return;"
                if plan.reading.roles.input
                else f"(void){self.phi};"
            )
        yield from [f"const {self.real} {self.t} = ({self.real})++s->{self.t};"] * self.counts
        for step in self.listing.steps:
            yield from ("", f"/* {step.formula} */") * bool(step.formula)
            yield from self._computed(step)
        yield ""
        for key, value in plan.updates.items():
            yield from self._each(value, f"{self._at(plan.inputs[key])} = {self._at(value)};")
        yield from ("", "int diverged = 0;")
        for state in (plan.inputs[key] for key in plan.updates):
            yield from self._each(state, f"diverged |= !isfinite({self._at(state)});")
        yield "if (diverged)"
        yield from _indented(self._each(estimate, f"{self._at(estimate)} = ({self.real})NAN;"))

    def _first(self, state: Value) -> Iterator[str]:
        given = self.values.get(state.data, np.zeros(()))
        if given.size == 1:
            entry = self._number(given.item())
            diagonal = given.item() and not state.thin and state.shape[0] == state.shape[1]
            entry = f"i == j ? {entry} : {self._number(0)}" if diagonal else entry
        else:
            name, whole = f"first_{self.listing.names[state]}", filled("", given, state, self.n)
            yield f"static const {self._declared(state, name)} = {self._table(state, whole)};"
            entry = name + self._indices(state, "i", "j")
        yield from self._each(state, f"{self._at(state)} = {entry};")

    def _computed(self, step: Step) -> Iterator[str]:
        value, target = step.value, self._at(step.value)
        first = value.args[0]
        if value.op in _BY_ENTRY or value.outer:
            entry = self._entry(value, "i", "j")
            if value.scalar:
                yield f"const {self.real} {step.name} = {entry};"
            else:
                yield from (f"{self._declared(value)};", *self._each(value, f"{target} = {entry};"))
        elif value.op == "matmul":
            term = f"{self._at(first, 'i', 'k')} * {self._at(value.args[1], 'k', 'j')}"
            depth = self._depth(value)
            yield f"{self._declared(value)} = {'{' * depth}0{'}' * depth};"
            inner = f"for (int k = 0; k < {first.shape[1].at(self.n)}; k++)"
            yield from self._each(value, inner, f"    {target} += {term};")
        elif value.op in ("trace", "total"):
            yield f"{self._declared(value)} = 0;"
            if value.op == "trace":
                yield f"for (int i = 0; i < {first.shape[0].at(self.n)}; i++)"
                yield f"    {target} += {self._at(first, 'i', 'i')};"
            else:
                yield from self._each(first, f"{target} += {self._at(first)};")
        elif value.op == "greatest":
            yield f"{self._declared(value)} = {self._at(first, '0', '0')};"
            yield from self._each(first, f"{target} = larger({target}, {self._at(first)});")
        elif value.op == "block":
            yield f"{self._declared(value)};"
            for cell, *corner in cells_of(value, self.n):
                place = (
                    str(start) if side == ONE else f"{start} + {letter}".removeprefix("0 + ")
                    for start, side, letter in zip(corner, cell.shape, "ij", strict=True)
                )
                yield from self._each(cell, f"{self._at(value, *place)} = {self._at(cell)};")
        else:
            yield from self._solved(value)

    def _solved(self, value: Value) -> Iterator[str]:
        (m, columns), (a, b) = (side.at(self.n) for side in value.shape), value.args
        right = f"right_side_0[{'i' if value.thin else f'i * {columns} + j'}]"
        yield from (f"{self._declared(value)};", "{")
        yield f"    {self.real} left_side_0[{m * m}], right_side_0[{m * columns}];"
        yield from _indented(self._each(a, f"left_side_0[i * {m} + j] = {self._at(a)};"))
        yield from _indented(self._each(b, f"{right} = {self._at(b)};"))
        yield f"    solve({m}, {columns}, left_side_0, right_side_0);"
        yield from (*_indented(self._each(value, f"{self._at(value)} = {right};")), "}")

    def _at(self, value: Value, i: str = "i", j: str = "j") -> str:
        """One of its entries, from its variable if it has one."""
        if value is self.plan.data[0] and value.scalar and not self.built:
            return f"{self.phi}[0]"
        name = self.names.get(value)
        return name + self._indices(value, i, j) if name else self._entry(value, i, j)

    def _entry(self, value: Value, i: str, j: str) -> str:
        entries = {arg: self._at(arg, i, j) for arg in value.args}
        args = [entries[arg] for arg in value.args]
        wrapped = list(operands(value, entries.__getitem__, self.names.__contains__))
        match value.op:
            case "number" | "size":
                return self._number(self.n if value.op == "size" else value.data)
            case "identity":
                return self._number(1) if i == j else f"({self.real})({i} == {j})"
            case "transpose":
                inner = value.args[0]
                return (
                    self._at(inner, j, i) if inner in self.names else f"({self._at(inner, j, i)})"
                )
            case "copy":
                return args[0]
            case "part":
                row, column = (
                    str(first) if side == ONE else f"{first} + {x}".removeprefix("0 + ")
                    for first, side, x in zip(value.data, value.shape, (i, j), strict=True)
                )
                return self._at(value.args[0], row, column)
            case "diagonal":
                return f"({i} == {j} ? {args[0]} : 0)"
            case "diagonal_of":
                return self._at(value.args[0], i, i)
            case "where":
                return f"({self._test(value.args[0], i, j)} ? {args[1]} : {args[2]})"
            case op if op in TESTS:
                return f"({self.real})({self._test(value, i, j, computed=True)})"
            case "negate":
                return f"-{wrapped[0]}"
            case op if op in routines.C:
                return f"{routines.NAMES[op]}({', '.join(args)})"
            case "matmul":
                return " * ".join(wrapped)
            case op if op in _SIGNS:
                return f" {_SIGNS[op]} ".join(wrapped)
        return f"{_MATH.get(value.op, value.op)}{self.f}({', '.join(args)})"

    def _test(self, value: Value, i: str, j: str, computed: bool = False) -> str:
        if value in self.names and not computed:
            return f"{self._at(value, i, j)} != 0"
        joins = value.op in ("and", "or")
        sides = (f"({self._test(a, i, j)})" if joins else self._at(a, i, j) for a in value.args)
        return f" {_TESTS[value.op]} ".join(sides)

    def _each(self, value: Value, *lines: str) -> Iterator[str]:
        sides = zip("ij", value.shape, strict=True)
        loops = [
            f"for (int {x} = 0; {x} < {side.at(self.n)}; {x}++)" for x, side in sides if side != ONE
        ]
        yield from ("    " * depth + loop for depth, loop in enumerate(loops))
        yield from ("    " * len(loops) + line for line in lines)

    def _indices(self, value: Value, *indices: str) -> str:
        return "".join(
            f"[{x}]" for x, side in zip(indices, value.shape, strict=True) if side != ONE
        )

    def _depth(self, value: Value) -> int:
        return 2 - value.shape.count(ONE)

    def _declared(self, value: Value, name: str = "") -> str:
        sizes = (str(side.at(self.n)) for side in value.shape)
        return f"{self.real} {name or self.names[value]}{self._indices(value, *sizes)}"

    def _table(self, value: Value, whole: Array) -> str:
        def braced(part: Array) -> str:
            return f"{{{', '.join(map(braced, part))}}}" if part.ndim else self._number(part.item())

        return braced(whole.reshape([(), (-1,), whole.shape][self._depth(value)]))

    def _number(self, value: float) -> str:
        if not np.isfinite(value):
            return f"({self.real}){'NAN' if np.isnan(value) else 'INFINITY'}"
        if self.f and value and not 1.2e-38 < abs(value) < 3.4e38:
            raise InputError(f"{value:g} does not fit in single precision; use double")
        return f"{float(value)!r}{self.f}"


def _indented(lines: Iterator[str]) -> Iterator[str]:
    return (f"    {line}" if line else "" for line in lines)
