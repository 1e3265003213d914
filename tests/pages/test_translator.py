"""What the translator does not know, it refuses. tests/browser/exported runs what it accepts."""

import numpy as np
import pytest

from pages.wasm.javascript import Program
from pages.wasm.linking import Linker
from pages.wasm.values import DOUBLE, RefusedError, Type
from rid_core.loops import compiled


def waits(x):
    while x[0] > 1:
        x[0] /= 2


def slices(x):
    x[1:] = 0.0


def counts_back(x):
    x[0] = x[-1]


def adds_arrays(x):
    return x + x


def cubes(x):
    x[0] = x[0] ** 3


def sorts(x):
    x.sort()


def takes_a_remainder(x):
    x[0] = x[0] % 2.0


@pytest.mark.parametrize(
    "function", [waits, slices, counts_back, adds_arrays, cubes, sorts, takes_a_remainder]
)
def test_an_unknown_construct_is_refused_and_runs_as_python(function):
    with pytest.raises(RefusedError):
        Program(compiled(function), (Type(DOUBLE, 1),))
    ours, expected = np.array([5.0, 3, 4]), np.array([5.0, 3, 4])
    linked = Linker(lambda source: pytest.fail(source)).link(compiled(function), function)
    np.testing.assert_equal((linked(ours), ours), (function(expected), expected))
