"""``Rule``: an estimator from a few lines of a book or a script."""

from collections.abc import Mapping
from copy import deepcopy
from functools import partial
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._validation import Array, option, whole
from ..errors import InputError
from ..estimators.base.recursion import BoundLoop, Memory
from ..estimators.base.results import State
from ..estimators.base.trust import Cure
from . import arguments
from .code import array_code, c_code
from .planning.plan import filled
from .planning.searching import plan
from .reading.line import Told
from .reading.reader import read
from .running import machine
from .running.data import TakesData
from .running.symmetry import kept_symmetric

MAX_ENTRIES = 20_000_000
"""In all the values of one sample together."""
MAX_MULTIPLICATIONS = 1_000_000_000
"""In one sample."""
_UNREAD = (
    "The estimate never reads the output, so it cannot learn from the data. Check that a line "
    "compares the output with its prediction, and that the update uses this error."
)


class Rule(TakesData):
    """An estimator that is written as a few formulas, as a book prints them or a script has them.

    Any letters will do. The estimate is the state whose product with a given vector, the regressor,
    is compared with a given number, the output. If the states have time indices, the lines are
    equations, and may stand in any order. Otherwise they run in order, as in MATLAB or NumPy. ``K``
    and a square state ``P`` become the trace's gain and P. The text is parsed, and never run
    as code.

    Parameters
    ----------
    text : str
        The formulas, one on each line. Lines such as ``lambda = 0.98`` and ``P(0) = 100*I`` give
        defaults for ``constants`` and ``start``.
    start : mapping of str to array_like, optional
        The first value of each state. The estimate starts at zero if it is left out. For a square
        matrix, a number means that number times I, and a vector means the diagonal.
    constants : mapping of str to array_like, optional
        The value of each name that no line computes, in the same form.
    shapes : mapping of str to str, optional
        Shapes that the formulas leave open, such as ``{"z": "n x 1"}``.
    roles : mapping of str to str, optional
        The name of the "estimate", "regressor", "output" or "input", where the formulas leave that
        open. The attribute ``roles`` has the names that the rule uses.

    Raises
    ------
    InputError
        If the text cannot be read, it can be read in two ways, its shapes do not fit, or a name
        has no value.

    See Also
    --------
    Estimator : The methods ``start``, ``run``, ``step`` and ``run_many``.

    Examples
    --------
    >>> import numpy as np
    >>> import rid_core as rid
    >>> text = '''
    ...     K = P*phi/(lambda + phi'*P*phi)
    ...     theta_hat(t) = theta_hat + K*(y - phi'*theta_hat)
    ...     P(t) = (P - K*phi'*P)/lambda
    ... '''
    >>> rule = rid.Rule(text, start={"P": 100}, constants={"lambda": 0.98})
    >>> phi = np.random.default_rng(0).normal(size=(200, 2))
    >>> y = phi @ [2.0, -1.0]
    >>> np.allclose(rule.run(phi, y).theta, rid.RLS(forgetting=0.98, p0=100).run(phi, y).theta)
    True

    The same data suit a rule in other letters:

    >>> lms = rid.Rule("w(n+1) = w(n) + 0.1 (d(n) - w(n)^T u(n)) u(n)")
    >>> dict(lms.roles)
    {'estimate': 'w', 'regressor': 'u', 'output': 'd'}
    >>> lms.run(phi, y).theta[-1].round(2)
    array([ 2., -1.])
    """

    _family = "rule"
    _cures = Cure.RULE
    text: str
    constants: Mapping[str, Array]
    roles: Mapping[str, str]
    _starts: Mapping[str, Array]
    _programs: dict[int, machine.Program]
    _symmetric: dict[int, list[str]]

    def __init__(
        self,
        text: str,
        start: Mapping[str, ArrayLike] | None = None,
        constants: Mapping[str, ArrayLike] | None = None,
        shapes: Mapping[str, str] | None = None,
        roles: Mapping[str, str] | None = None,
    ) -> None:
        if not isinstance(text, str):
            raise InputError(f"a rule is text, not {type(text).__name__}")
        starts = arguments.arrays("start", start, text)
        values = arguments.arrays("constants", constants, text)
        stated, cast = arguments.by_key("shapes", shapes, text), arguments.role_keys(roles, text)
        told = Told(frozenset(starts), frozenset(values), arguments.whole_numbers(values), cast)
        reading = read(text, told)
        self._set(
            _arguments=(
                text,
                *deepcopy([dict(each or {}) for each in (start, constants, shapes, roles)]),
            )
        )
        arguments.add_defaults(reading, starts, values)
        arguments.check_names(reading, starts, values, stated)
        sizes = {key: array.shape * (array.size > 1) for key, array in (starts | values).items()}
        self._set(
            text=text,
            constants=MappingProxyType(values),
            roles=MappingProxyType(reading.roles.named),
            _starts=starts,
            _plan=plan(reading, tuple(sorted((sizes | stated).items()))),
            _programs={},
            _symmetric={},
        )

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError("a Rule cannot be changed; make another")

    def __reduce__(self) -> tuple[Any, ...]:
        return Rule, vars(self)["_arguments"]

    def __repr__(self) -> str:
        return f"Rule({self.text!r})"

    def multiplications(self, n: int) -> int:
        """Count the multiplications that one sample takes.

        Parameters
        ----------
        n : int
            The number of parameters.

        Returns
        -------
        int
            The count, by which the costs of rules can be compared.

        Examples
        --------
        To normalise the step costs extra work:

        >>> import rid_core as rid
        >>> step = "theta_hat(t) = theta_hat + 0.1*phi*(y - phi'*theta_hat)"
        >>> plain, normalised = rid.Rule(step), rid.Rule(step + "/(phi'*phi)")
        >>> plain.multiplications(10) < normalised.multiplications(10)
        True
        """
        return sum(value.multiplications(whole("n", n, 1)) for value in self._plan.needed)

    def code(self, language: str, n: int | None = None, *, precision: str = "double") -> str:
        """Write the rule as source code that does not need this library.

        Parameters
        ----------
        language : {"python", "matlab", "c"}
            Python defines ``run(phi, y)`` and MATLAB ``rule_run(phi, y)``, which return θ̂ after
            each sample. C defines the struct ``rule_state``, ``rule_init`` and ``rule_step``.
            All keep the rule's own letters. If it builds its regressor, u takes the place of phi.
        n : int, optional
            The number of parameters. C needs it, unless the rule itself fixes it.
        precision : {"double", "single"}, default "double"
            Only C can be "single", and then it uses ``float``.

        Returns
        -------
        str
            The source code.

        Examples
        --------
        >>> import numpy as np
        >>> import rid_core as rid
        >>> rule = rid.Rule("theta_hat(t) = theta_hat + 0.5*phi*(y - phi'*theta_hat)")
        >>> module = {}
        >>> exec(rule.code("python"), module)
        >>> module["run"](np.ones((3, 1)), np.full(3, 8.0))[:, 0]
        array([4., 6., 7.])
        """
        option("language", language, ("python", "matlab", "c"))
        option("precision", precision, ("double", "single") if language == "c" else ("double",))
        n = self._plan.fixed_n if n is None else n
        if n is not None:
            self._check_size(whole("n", n, 1))
            for key in self._plan.inputs.keys() & {*self._starts, *self.constants}:
                self._filled(key, n)
        values = {**self._starts, **self.constants}
        if language != "c":
            return array_code.written(self._plan, values, language)
        if n is None:
            raise InputError("C has arrays of fixed size; give n, the number of parameters")
        firsts = {key: self._first_value(key, n) for key in self._plan.firsts}
        return c_code.written(self._plan, firsts | values, n, precision == "single")

    def _check_size(self, n: int) -> None:
        if self._plan.fixed_n == 1 != n:
            raise InputError(
                f"this rule estimates one number, since {self._plan.estimate} is a scalar in it or "
                f"it uses no regressor; the data have {n} parameters"
            )
        if self._plan.fixed_n not in (None, n):
            raise InputError(
                f"the sizes in this rule give it {self._plan.fixed_n} parameters; the data have {n}"
            )
        entries = sum(value.entries(n) for value in self._plan.needed)
        if entries > MAX_ENTRIES or self.multiplications(n) > MAX_MULTIPLICATIONS:
            raise InputError(
                f"with {n} parameters a sample takes {entries:,} numbers and "
                f"{self.multiplications(n):,} multiplications; the limits are {MAX_ENTRIES:,} and "
                f"{MAX_MULTIPLICATIONS:,}"
            )

    def _first_value(self, key: str, n: int) -> Array:
        used = self.constants.keys() & self._plan.inputs.keys()
        value = machine.first_value(
            self._plan, key, n, {each: self._filled(each, n) for each in used}
        )
        if not np.isfinite(value).all():
            raise InputError(f"the first value of {key} is not finite with these constants")
        return value

    def _filled(self, key: str, n: int) -> Array:
        given = self.constants.get(key, self._starts.get(key))
        if given is None:
            given = self._first_value(key, n) if key in self._plan.firsts else np.zeros(())
        return filled(key, given, self._plan.inputs[key], n).ravel()

    def _program(self, n: int) -> machine.Program:
        if n not in self._programs:
            self._check_size(n)
            program = machine.assemble(self._plan, n)
            for key in self.constants.keys() & program.places.keys():
                value = self._filled(key, n)
                program.registers[program.places[key] :][: len(value)] = value
            starts = {
                key: self._filled(key, n).reshape(value.shape[0].at(n), -1)
                for key, value in self._plan.updates.items()
            }
            self._symmetric[n], self._programs[n] = kept_symmetric(program, starts, n), program
        return self._programs[n]

    def _regressors(self, y: Array, u: Array) -> Array:
        """Those that a fresh run builds, one row for each sample."""
        n = self._plan.n.plus
        program, rows = self._program(n), np.empty((len(y), n))
        registers, memory = program.registers.copy(), np.concatenate(self._memory(n)[:2])
        registers[: len(memory)] = memory
        with np.errstate(all="ignore"):
            for t in range(len(y)):
                registers[program.data] = u[t], y[t], t + 1
                machine.execute(program.code, registers)
                rows[t] = registers[program.row :][:n]
        return rows

    def _place_of_p(self, n: int) -> int:
        square = (
            "P" in list(self._plan.updates)[1:]
            and self._plan.inputs["P"].shape == (self._plan.n,) * 2
        )
        return self._program(n).places["P"] if square else -1

    def _memory(self, n: int) -> Memory:
        self._program(n)
        theta, *others = (self._filled(key, n) for key in self._plan.updates)
        return theta, np.concatenate([np.empty(0), *others]), np.zeros(1, np.int64)

    def _covariance(self, memory: Memory) -> Array | None:
        place = self._place_of_p(n := len(memory[0]))
        return None if place < 0 else memory[1][place - n :][: n * n].reshape(n, n)

    def _loop(self, n: int, samples: int) -> BoundLoop:
        program = self._program(n)
        settings = (
            program.code,
            program.registers.copy(),
            program.gain,
            program.row,
            self._place_of_p(n),
        )
        symmetric = [
            (program.places[key], self._plan.inputs[key].shape[0].at(n))
            for key in self._symmetric[n]
        ]
        return partial(machine.loop, *settings, np.array(symmetric, np.int64).reshape(-1, 2))

    def _doubts(self, state: State) -> list[str]:
        found = [
            f"A line before the loop sets {key}, and the rule leaves that line out. It takes the "
            f"data as {key} is after that line."
            for key in self._plan.reading.prepared
        ]
        return found + [_UNREAD] * (not self._plan.reads_output)

    def _troubles(self, state: State, ledger: Array, counted_before: float) -> list[str]:
        """A cure must be in the rule's own letters and style, or it would change its meaning."""
        found, reading, key = (
            super()._troubles(state, ledger, counted_before),
            self._plan.reading,
            self._matrix_name(state),
        )
        new = next(
            (line.target.name.label for line in reading.lines if line.state and line.key == key),
            key,
        )
        if new != f"{key}(t)" or "M" in reading.variables:
            own = f"Right after its update, add the line {new} = ({new} + {new}')/2"
            found = [
                each.replace(f"Call the new value M, and set {key}(t) = (M + M')/2", own)
                for each in found
            ]
        row = reading.roles.regressor or "phi"
        return [each.replace("phi'*phi", f"{row}'*{row}") for each in found]

    def _matrix_name(self, state: State) -> str:
        """The least symmetric of the states that should be so."""
        n, numbers = len(state.theta), np.concatenate(state._memory[:2])

        def asymmetry(key: str) -> float:
            side = self._plan.inputs[key].shape[0].at(n)
            matrix = numbers[self._program(n).places[key] :][: side * side].reshape(side, side)
            return float(np.abs(matrix - matrix.T).max() / (np.abs(matrix).max() or 1))

        matrices = [key for key in self._symmetric[n] if not self._plan.inputs[key].scalar]
        with np.errstate(all="ignore"):
            return max(matrices, key=asymmetry, default="P")
