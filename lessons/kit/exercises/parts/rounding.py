"""How far a result can move when a student rounds every value on the way to three digits.

No fixed percentage serves: a difference of two rounded numbers can lose most of its digits, and an
entry that is exactly zero comes out as 0.001. So we work the formulas with many sets of errors.
"""

import random
from collections.abc import Mapping, Sequence
from itertools import chain

import numpy as np

from rid_core.symbolic.toolkit import Node

from ...numbers import Array
from ..floating import value_of
from ..tolerance import third_digit
from .method import Values

_STUDENTS = 32
_DEVIATIONS = 3.0
"""The margin, in standard deviations of the students' results."""


def margins(ways: Mapping[str, Sequence[Node]], known: Values) -> dict[str, Array]:
    """For each entry of each value. It is zero where nothing needs rounding.

    A value may have several formulas, and the one with the largest errors sets its margin.
    """
    sets = max(map(len, known.values()), default=1)
    stream = random.Random(0)

    def rounded(values: Array) -> Array:
        size = values.shape[1:]
        errors = [stream.random() - 0.5 for _ in range(_STUDENTS * size[0] * size[1])]
        # The first student makes no errors. All sets get the same errors, so that the margin
        # of a draw does not depend on the draws that were tried with it.
        each = np.concatenate([np.zeros((1, *size)), np.reshape(errors, (_STUDENTS, *size))])
        digit = third_digit(values)
        digits = values / digit
        is_short = np.abs(digits - np.round(digits)) < 1e-6
        return np.asarray(values + np.where(is_short, 0, digit) * np.tile(each, (sets, 1, 1)))

    def for_each_student(values: Array) -> Array:
        return np.repeat(np.broadcast_to(values, (sets, *values.shape[1:])), _STUDENTS + 1, axis=0)

    found = {}
    with np.errstate(all="ignore"):
        used = {name for each in chain(*ways.values()) for name in each.names()} - set(ways)
        values = {key: rounded(for_each_student(known[key])) for key in sorted(used)}
        for key, formulas in ways.items():
            results = [value_of(formula, values, rounded) for formula in formulas]
            values[key], size = results[0], results[0].shape[1:]
            stack = [np.broadcast_to(each, (sets * (_STUDENTS + 1), *size)) for each in results]
            students = np.reshape(stack, (len(formulas), sets, _STUDENTS + 1, *size))
            errors = students[:, :, 1:] - students[:, :, :1]
            found[key] = _DEVIATIONS * np.sqrt(np.mean(errors**2, axis=2)).max(axis=0)
    return found
