"""A rule as instructions on one flat array, and the compiled loop that runs any such list.

Compiling each typed rule would take seconds. This loop is compiled once, and no text reaches it.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from ..._validation import Array
from ...estimators.kernels.run_statistics import ASYMMETRY, COLLAPSE, flag, tally, watch, watch_step
from ...estimators.kernels.steps import record
from ...loops import compiled
from ..planning.graph import ENTRYWISE, Value, in_order
from ..planning.plan import Plan

MATMUL, SOLVE, PLACE, TAKE, TRANSPOSE, ADD_UP, GREATEST = range(len(ENTRYWISE), len(ENTRYWISE) + 7)
ADD, SUBTRACT, NEGATE, MULTIPLY, DIVIDE, POWER, COPY, ABS, SIGN, SQRT, MIN, MAX = range(12)
EXP, LOG, TANH, SIN, COS, FLOOR = range(12, 18)
LESS, AT_MOST, EQUAL, UNEQUAL, AND, OR, WHERE = range(18, len(ENTRYWISE))
"""In the order of ``ENTRYWISE``."""
_LAST_DIGITS = 4 * 2.0**-52
_LOPSIDED = 1e-2
"""The gap between two mirrored entries, over their diagonal's size, that counts as asymmetry."""


@dataclass(frozen=True)
class Program:
    """The array starts with the states, of which θ̂ is the first, and goes on with the data."""

    code: Array
    """A row is an operation, its result's place, two arguments' places, and three sizes."""
    registers: Array
    places: dict[str, int]
    """Of the inputs."""
    data: slice
    """Where a sample's regressor or input, its output and its number go."""
    gain: int
    row: int
    """The place of a regressor that the rule builds, or −1."""
    computed: Mapping[Value, int]
    """The place of every value that a sample computes."""


def assemble(plan: Plan, n: int) -> Program:
    code, registers, places = _assembled(plan, n, plan.needed)
    kept = [(plan.inputs[key], value) for key, value in plan.updates.items()]
    row = -1
    if plan.row:  # it may be a state, which is about to be renewed
        row, registers = len(registers), np.r_[registers, np.zeros(n)]
        code.append((COPY, row, places[plan.row], places[plan.row], n, 1, 1))
    code += [
        (COPY, places[old], places[new], places[new], new.entries(n), 1, 1) for old, new in kept
    ]
    inputs = {key: places[value] for key, value in plan.inputs.items()}
    gain = places[plan.gain] if plan.gain else -1
    data = slice(places[plan.data[0]], places[plan.data[2]] + 1)
    return Program(np.array(code, np.int64), registers, inputs, data, gain, row, places)


def first_value(plan: Plan, key: str, n: int, constants: Mapping[str, Array]) -> Array:
    """Of a state for which the text gives a formula. The ``constants`` are at their full sizes."""
    value = plan.firsts[key]
    code, registers, places = _assembled(plan, n, in_order([value]))
    for name, numbers in constants.items():
        registers[places[plan.inputs[name]] :][: numbers.size] = numbers.ravel()
    with np.errstate(all="ignore"):
        execute(np.array(code, np.int64).reshape(-1, 7), registers)
    return registers[places[value] :][: value.entries(n)].reshape(value.shape[0].at(n), -1)


def _assembled(
    plan: Plan, n: int, values: Iterable[Value]
) -> tuple[list[tuple[int, ...]], Array, dict[Value, int]]:
    places: dict[Value, int] = {}
    code: list[tuple[int, ...]] = []
    end = 0

    def room(entries: int) -> int:
        nonlocal end
        end += entries
        return end - entries

    states = [plan.inputs[key] for key in plan.updates]
    for value in dict.fromkeys([*states, *plan.data, *plan.inputs.values()]):
        places[value] = room(value.entries(n))
    for value in (each for each in values if each not in places):
        rows, columns = (side.at(n) for side in value.shape)
        args = [places[arg] for arg in value.args]
        if value.op == "transpose" and value.thin:
            places[value] = args[0]
            continue
        to = places[value] = room(rows * columns)
        if value.op == "where":
            test, chosen, other = (int(not arg.scalar) for arg in value.args)
            code.append((COPY, to, args[2], args[2], rows * columns, other, other))
            code.append((WHERE, to, args[0], args[1], rows * columns, test, chosen))
        elif value.op in ENTRYWISE:
            strides = (int(not arg.scalar) for arg in (value.args[0], value.args[-1]))
            code.append(
                (ENTRYWISE.index(value.op), to, args[0], args[-1], rows * columns, *strides)
            )
        elif value.op == "matmul":
            code.append((MATMUL, to, *args, rows, value.args[0].shape[1].at(n), columns))
        elif value.op == "solve":
            code.append((COPY, work := room(rows * rows), args[0], args[0], rows * rows, 1, 1))
            code.append((COPY, to, args[1], args[1], rows * columns, 1, 1))
            code.append((SOLVE, to, work, 0, rows, 0, columns))
        elif value.op == "transpose":
            code.append((TRANSPOSE, to, args[0], 0, rows, 0, columns))
        elif value.op in ("trace", "total"):
            side, all_entries = value.args[0].shape[0].at(n), value.args[0].entries(n)
            count, stride = (side, side + 1) if value.op == "trace" else (all_entries, 1)
            code.append((ADD_UP, to, args[0], 0, count, stride, 0))
        elif value.op == "greatest":
            code.append((GREATEST, to, args[0], 0, value.args[0].entries(n), 1, 0))
        elif value.op == "part":
            (top, left), wide = value.data, value.args[0].shape[1].at(n)
            code.append((TAKE, to, args[0] + top * wide + left, 0, rows, wide, columns))
        elif value.op in ("diagonal", "diagonal_of"):
            code.append(
                (PLACE if value.op == "diagonal" else TAKE, to, args[0], 0, rows, rows + 1, 1)
            )
        elif value.op == "block":
            for cell, top, left in cells_of(value, n):
                high, wide = (side.at(n) for side in cell.shape)
                code.append(
                    (PLACE, to + top * columns + left, places[cell], 0, high, columns, wide)
                )
    registers = np.zeros(end)
    for value, place in places.items():
        if value.op in ("number", "size", "identity"):
            filling = {"number": value.data, "size": n}.get(value.op)
            side = value.shape[0].at(n)
            registers[place : place + value.entries(n)] = (
                np.eye(side).ravel() if filling is None else filling
            )
    return code, registers, places


def cells_of(block: Value, n: int) -> list[tuple[Value, int, int]]:
    """Each block, with its first row and column."""
    found, top, left = [], 0, 0
    for i, cell in enumerate(block.args):
        found.append((cell, top, left))
        left += cell.shape[1].at(n)
        if (i + 1) % block.data == 0:
            top, left = top + cell.shape[0].at(n), 0
    return found


@compiled
def _holds(op: int, a: float, b: float) -> bool:
    if op <= AT_MOST:
        return a < b if op == LESS else a <= b
    if op <= UNEQUAL:
        return (a == b) == (op == EQUAL)
    return (a != 0 and b != 0) if op == AND else (a != 0 or b != 0)


@compiled
def _rarer(op: int, a: float, b: float) -> float:
    if op == NEGATE:
        return -a
    if op == POWER:
        return np.power(a, b)
    if op == ABS:
        return abs(a)
    if op == SQRT:
        return math.sqrt(a) if a >= 0 else math.nan
    if op >= LESS:
        return 1.0 if _holds(op, a, b) else 0.0
    if op >= SIN:
        return np.sin(a) if op == SIN else np.cos(a) if op == COS else np.floor(a)
    if op >= EXP:
        return np.exp(a) if op == EXP else np.log(a) if op == LOG else np.tanh(a)
    if math.isnan(a) or math.isnan(b):
        return math.nan
    if op == SIGN:
        return 1.0 if a > 0 else -1.0 if a < 0 else 0.0
    return min(a, b) if op == MIN else max(a, b)


@compiled
def _solve(r: Array, x: int, a: int, m: int, columns: int) -> None:
    """Gaussian elimination with row exchanges. The right side at x becomes the solution.

    A pivot that is only the round-off of its subtractions makes the solution NaN. The exported
    code has the same steps, so that all agree on which matrices are singular.
    """
    for k in range(m):
        pivot = k
        for i in range(k + 1, m):
            if abs(r[a + i * m + k]) > abs(r[a + pivot * m + k]):
                pivot = i
        for j in range(m):
            r[a + k * m + j], r[a + pivot * m + j] = r[a + pivot * m + j], r[a + k * m + j]
        here, there, taken = x + k * columns, x + pivot * columns, 0.0
        for j in range(columns):
            r[here + j], r[there + j] = r[there + j], r[here + j]
        for j in range(k):
            taken += abs(r[a + k * m + j] * r[a + j * m + k])
        if abs(r[a + k * m + k]) <= _LAST_DIGITS * m * taken:
            r[a + k * m + k] = math.nan
        for i in range(k + 1, m):
            share = r[a + i * m + k] = r[a + i * m + k] / r[a + k * m + k]
            for j in range(k + 1, m):
                r[a + i * m + j] -= share * r[a + k * m + j]
            for j in range(columns):
                r[x + i * columns + j] -= share * r[here + j]
    for i in range(m - 1, -1, -1):
        for j in range(columns):
            total = r[x + i * columns + j]
            for k in range(i + 1, m):
                total -= r[a + i * m + k] * r[x + k * columns + j]
            r[x + i * columns + j] = total / r[a + i * m + i]


@compiled
def execute(code: Array, r: Array) -> None:
    for line in range(len(code)):
        op, to, a, b = code[line, 0], code[line, 1], code[line, 2], code[line, 3]
        rows, p, q = code[line, 4], code[line, 5], code[line, 6]
        if op == MATMUL:
            for i in range(rows):
                for j in range(q):
                    total = 0.0
                    for k in range(p):
                        total += r[a + i * p + k] * r[b + k * q + j]
                    r[to + i * q + j] = total
        elif op < MATMUL:
            for i in range(rows):
                left, right = r[a + i * p], r[b + i * q]
                if op == COPY:
                    r[to + i] = left
                elif op <= SUBTRACT:
                    r[to + i] = left + right if op == ADD else left - right
                elif op == MULTIPLY:
                    r[to + i] = left * right
                elif op == WHERE:
                    r[to + i] = right if left != 0 else r[to + i]
                else:
                    r[to + i] = left / right if op == DIVIDE else _rarer(op, left, right)
        elif op == SOLVE:
            _solve(r, to, a, rows, q)
        elif op == ADD_UP:
            r[to] = 0.0
            for i in range(rows):
                r[to] += r[a + i * p]
        elif op == GREATEST:
            r[to] = r[a]
            for i in range(rows):
                r[to] = _rarer(MAX, r[to], r[a + i])
        else:
            for i in range(rows):
                for j in range(q):
                    if op == PLACE:
                        r[to + i * p + j] = r[a + i * q + j]
                    elif op == TAKE:
                        r[to + i * q + j] = r[a + i * p + j]
                    else:
                        r[to + i * q + j] = r[a + j * rows + i]


@compiled
def _watch_symmetric(ledger: Array, r: Array, symmetric: Array, P_at: int) -> None:
    """A row of ``symmetric`` is a state's place and its side."""
    for which in range(len(symmetric)):
        at, m = symmetric[which, 0], symmetric[which, 1]
        for i in range(m):
            if at == P_at and r[at + i * m + i] == 0:
                flag(ledger, COLLAPSE)
            for j in range(i):
                size = math.sqrt(abs(r[at + i * m + i])) * math.sqrt(abs(r[at + j * m + j]))
                if abs(r[at + i * m + j] - r[at + j * m + i]) > _LOPSIDED * size > 0:
                    flag(ledger, ASYMMETRY)


@compiled
def loop(
    code: Array, r: Array, gain_at: int, row_at: int, P_at: int, symmetric: Array,
    phi: Array, y: Array, thetas: Array, errors: Array, K: Array, Ps: Array, ledger: Array,
    theta: Array, others: Array, count: Array,
) -> int:  # fmt: skip
    """A place is −1 if the rule has no such name. Without K, the gain is θ̂'s step over ε.

    For a rule that builds its regressor, ``phi`` has one column, which is the input.
    """
    n, data, width = len(theta), len(theta) + len(others), phi.shape[1]
    row_at = data if row_at < 0 else row_at
    for i in range(data):
        r[i] = theta[i] if i < n else others[i - n]
    for t in range(len(y)):
        complete, errors[t] = not math.isnan(y[t]), math.nan
        for i in range(width):
            r[data + i] = phi[t, i]
            complete &= not math.isnan(phi[t, i])
        if complete:
            count[0] += 1
            r[data + width], r[data + width + 1], stretch = y[t], count[0], 0.0
            execute(code, r)
            errors[t] = y[t]
            for i in range(n):
                errors[t] -= r[row_at + i] * theta[i]
            for i in range(n):
                step = (r[i] - theta[i]) / errors[t] if errors[t] != 0 else 0.0
                K[t, i], theta[i] = r[gain_at + i] if gain_at >= 0 else step, r[i]
                stretch += r[row_at + i] * step
            if count[0] <= 16 or count[0] % 16 == 0:
                _watch_symmetric(ledger, r, symmetric, P_at)
            if P_at < 0:
                watch_step(ledger, abs(y[t]), abs(errors[t]), stretch, -1.0)
            elif tally(ledger, 1.0, 0.0):
                for i in range(n):
                    watch(ledger, i, abs(r[P_at + i * (n + 1)]), True)
        for i in range(n if len(Ps) else 0):
            for j in range(n):
                Ps[t, i, j] = r[P_at + i * n + j]
        finite = record(theta, t, thetas)
        for i in range(n, data):
            finite &= math.isfinite(r[i])
        if not finite:
            return t
    for i in range(n, data):
        others[i - n] = r[i]
    return -1
