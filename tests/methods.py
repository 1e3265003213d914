"""The registry's methods as tests need them: built, run, and stopped at their compiled loop."""

import inspect
from types import SimpleNamespace
from unittest.mock import patch

import numpy as np
import pytest

import rid_core as rid
from lessons.kit.lab.methods import METHODS, method_sliders
from rid_core.loops import CompiledLoop

each_method = pytest.mark.parametrize("key", METHODS)
_DEFAULTS = {slider.name: slider.default for slider in method_sliders("method")}


def _settings(method, sliders):
    return method.arguments(SimpleNamespace(**_DEFAULTS | sliders))


def with_the_other_methods(chosen, **sliders):
    """These estimators, and one of each other registered class that takes φ and y.

    The others have their sliders' defaults, apart from the values that are given.
    """
    kinds = {type(estimator) for estimator in chosen}
    others = [each for each in METHODS.values() if each.takes == "rows" and each.kind not in kinds]
    return [*chosen, *(each.kind(**_settings(each, sliders)) for each in others)]


def run(key, n, samples, **sliders):
    """The trace of a method with n parameters. A longer run begins with the same data."""
    u, noise = np.random.default_rng(0).normal(size=(n + samples, 2)).T
    method, y = METHODS[key], np.r_[0, u[:-1]] + 0.1 * noise
    settings, rows = _settings(method, sliders), rid.arx(y=y, u=u, nb=n)
    if method.takes == "record":
        return method.kind(na=1, nb=n - 2, nc=1, **settings).run(y=y, u=u)
    instruments = [np.tanh(rows.phi)] if method.takes == "instruments" else []
    return method.kind(**settings).run(rows.phi, rows.y, *instruments)


class _StoppedError(Exception):
    pass


def first_loop(work):
    """The first loop over samples that ``work()`` calls, and its arguments by name."""

    def call(loop, *arguments):
        named = inspect.signature(loop.function).bind(*arguments).arguments
        if "thetas" in named:
            raise _StoppedError(loop, named)
        return loop.function(*arguments)

    with patch.object(CompiledLoop, "__call__", call), pytest.raises(_StoppedError) as stopped:
        work()
    return stopped.value.args
