"""``Rule``: an estimator from a few lines in the checker's notation."""

from collections.abc import Mapping
from functools import partial
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._validation import Array, numbers, option, read_only, whole
from ..errors import InputError
from ..estimators.base.estimator import Estimator
from ..estimators.base.recursion import BoundLoop, Memory
from ..estimators.base.results import State
from ..estimators.base.trust import Cure
from ..symbolic.syntax.parsing import parse_name
from .code import array_code, c_code
from .reading.graph import ONE
from .reading.line import ESTIMATE
from .reading.planning import Plan, filled, plan
from .reading.reading import GIVEN, MAX_NODES, Reading, read
from .running import machine
from .running.symmetry import kept_symmetric

MAX_ENTRIES = 20_000_000
"""In all the values of one sample together."""
MAX_MULTIPLICATIONS = 1_000_000_000
"""In one sample."""
_ERRORS = ("epsilon", "e")


class Rule(Estimator):
    """An estimator that is written as a few lines of formulas, in the checker's notation.

    The lines run in order at each sample. They are given ``phi``, ``y``, the sample's number ``t``
    and the number of parameters ``n``. A name with (t) on the left is a state, and its plain name
    is its value before the sample. The state ``theta_hat`` is the estimate. ``K`` and a square
    state ``P`` become the trace's gain and P. The text is parsed, and never run as code.

    Parameters
    ----------
    text : str
        The formulas, one on each line. Lines such as ``lambda = 0.98`` and ``P(0) = 100*I`` give
        defaults for ``constants`` and ``start``.
    start : mapping of str to array_like, optional
        The first value of each state. ``theta_hat`` starts at zero if it is left out. For a square
        matrix, a number means that number times I, and a vector means the diagonal.
    constants : mapping of str to array_like, optional
        The value of each name that no line computes, in the same form.
    shapes : mapping of str to str, optional
        Shapes that the formulas leave open, such as ``{"z": "n x 1"}``.

    Raises
    ------
    InputError
        If the text cannot be read, its shapes do not fit, or a name has no value.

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
    """

    _family = "rule"
    _cures = Cure.RULE
    text: str
    constants: Mapping[str, Array]
    _starts: Mapping[str, Array]
    _plan: Plan
    _programs: dict[int, machine.Program]
    _symmetric: dict[int, list[str]]

    def __init__(
        self,
        text: str,
        start: Mapping[str, ArrayLike] | None = None,
        constants: Mapping[str, ArrayLike] | None = None,
        shapes: Mapping[str, str] | None = None,
    ) -> None:
        if not isinstance(text, str):
            raise InputError(f"a rule is text, not {type(text).__name__}")
        starts, values = _arrays("start", start), _arrays("constants", constants)
        stated = _by_key("shapes", shapes)
        reading = read(text, tuple(sorted({*starts, *values})))
        for each in reading.stated:
            given = starts if each.key in reading.states else values
            if each.key not in given:
                given[each.key] = read_only(np.array(each.number))
            if each.square and given[each.key].size == 1:
                stated.setdefault(each.key, "n x n")
        _check_names(reading, starts, values, stated)
        sizes = {key: array.shape * (array.size > 1) for key, array in (starts | values).items()}
        self._set(
            text=text,
            constants=MappingProxyType(values),
            _starts=starts,
            _plan=plan(reading, tuple(sorted((sizes | stated).items()))),
            _programs={},
            _symmetric={},
            _arguments=(text, starts, values, stated),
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
        n : int, optional
            The number of parameters. C needs it, unless the rule estimates only one number.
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
        n = 1 if n is None and self._plan.n == ONE else n
        if n is not None:
            self._check_size(whole("n", n, 1))
            for key in self._plan.inputs.keys() - set(GIVEN[:3]):
                self._filled(key, n)
        values = {**self._starts, **self.constants}
        if language != "c":
            return array_code.written(self._plan, values, language)
        if n is None:
            raise InputError("C has arrays of fixed size; give n, the number of parameters")
        return c_code.written(self._plan, values, n, precision == "single")

    def _check_size(self, n: int) -> None:
        if self._plan.n == ONE and n != 1:
            raise InputError(
                f"this rule estimates one number, since theta_hat is a scalar in it or it never "
                f"uses phi; the data have {n} parameters"
            )
        entries = sum(value.entries(n) for value in self._plan.needed)
        if entries > MAX_ENTRIES or self.multiplications(n) > MAX_MULTIPLICATIONS:
            raise InputError(
                f"with {n} parameters a sample takes {entries:,} numbers and "
                f"{self.multiplications(n):,} multiplications; the limits are {MAX_ENTRIES:,} and "
                f"{MAX_MULTIPLICATIONS:,}"
            )

    def _filled(self, key: str, n: int) -> Array:
        given = self.constants.get(key, self._starts.get(key, np.zeros(())))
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

    def _place_of_p(self, n: int) -> int:
        square = "P" in self._plan.updates and self._plan.inputs["P"].shape == (self._plan.n,) * 2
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
        settings = program.code, program.registers.copy(), program.gain, self._place_of_p(n)
        symmetric = [
            (program.places[key], self._plan.inputs[key].shape[0].at(n))
            for key in self._symmetric[n]
        ]
        return partial(machine.loop, *settings, np.array(symmetric, np.int64).reshape(-1, 2))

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


def _by_key(what: str, given: Mapping[str, Any] | None) -> dict[str, Any]:
    if not isinstance(given, Mapping | None):
        raise InputError(f"{what} must be a dictionary, with a name for each value")
    if len(given or {}) > MAX_NODES:
        raise InputError(
            f"{what} has {len(given or {})} names; a rule has {MAX_NODES} parts at most"
        )
    found = {}
    for written, value in (given or {}).items():
        if not (name := parse_name(written) if isinstance(written, str) else None):
            raise InputError(f"{str(written)[:40]!r} in {what} is not a name")
        if what == "shapes" and not isinstance(value, str):
            raise InputError(f'the shape of {written} must be text, such as "n x 1"')
        found[name.key] = value
    return found


def _arrays(what: str, given: Mapping[str, ArrayLike] | None) -> dict[str, Array]:
    found = {
        key: read_only(numbers(key, value).copy()) for key, value in _by_key(what, given).items()
    }
    for key, array in found.items():
        if array.ndim > 2 or not array.size:
            raise InputError(
                f"{key} has shape {array.shape}; it must be a number, vector or matrix"
            )
    return found


def _check_names(reading: Reading, starts: Any, constants: Any, shapes: Any) -> None:
    for key, (line, node) in reading.inputs.items():
        with reading.at(line):
            if key in reading.states and key not in (*starts, ESTIMATE):
                raise node.error(
                    f'{node.text} has no first value. Give it one, as in start={{"{key}": 1}}.'
                )
            if key in reading.constants and key not in constants:
                advice = "Define it in a line above, or give it in constants."
                advice = (
                    f"Add the line {node.text} = y - phi'*theta_hat." if key in _ERRORS else advice
                )
                raise node.error(f"{node.text} has no value. {advice}")
    assigned = {line.key for line in reading.lines}
    for key in starts.keys() - set(reading.states):
        raise InputError(
            f"start has {key}, but no line updates it. Add one for {key}(t), or give it in "
            "constants."
        )
    for key in constants.keys() & {*assigned, *GIVEN}:
        raise InputError(f"{key} is in constants, but it gets its value at each sample")
    for key in shapes.keys() - {*reading.inputs, *assigned, *constants, *GIVEN}:
        raise InputError(f"shapes has {key}, which is no name in the rule")
