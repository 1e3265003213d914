"""What the translator does not know, it refuses. tests/browser/exported runs what it accepts."""

import numpy as np
import pytest

import rid_core as rid
from lessons import course
from lessons.self_tuning.variance import regulated
from pages.wasm.javascript import Program
from pages.wasm.linking import Linker
from pages.wasm.values import DOUBLE, RefusedError, Type
from rid_core.loops import compiled
from tests.methods import each_method, first_loop, run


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


class _TranslatedError(Exception):
    """Stands where a browser would take the JavaScript."""


def assert_is_translated(loop, arguments):
    def define(source):
        raise _TranslatedError

    linked = Linker(define).link(loop, lambda *_: pytest.fail("The translator refused the loop."))
    with pytest.raises(_TranslatedError):
        linked(*arguments.values())


@each_method
def test_the_loop_of_each_method_is_translated(key):
    assert_is_translated(*first_loop(lambda: run(key, 4, 20)))


def test_the_self_tuners_loops_are_translated():
    assert_is_translated(*first_loop(course.lab("self-tuning").view))
    assert_is_translated(*first_loop(lambda: regulated(0)))


def test_the_loop_of_a_typed_rule_is_translated():
    rule = rid.Rule("w = w + 0.1*x*(d - x'*w)")
    assert_is_translated(*first_loop(lambda: rule.run(np.eye(3), np.ones(3))))
