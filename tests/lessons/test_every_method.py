"""What one entry in the registry of methods brings about. test_costs.py checks its cost."""

import inspect
import re

import numpy as np
import pytest

import rid_core as rid
from lessons import course
from lessons.kit import Figure, method
from lessons.kit.lab.methods import METHODS
from lessons.tools.your_data.controls import ESTIMATORS
from pages.answers.lesson.plotly_figures import still
from pages.server import assets
from tests.methods import each_method, run

NOT_REGISTERED = {
    rid.Estimator: "It is the base class.",
    rid.Rule: "It runs whatever formulas it is given.",
    rid.StateKalman: "It estimates the state of a known model, and not parameters.",
}


def test_every_estimator_that_the_library_exports_is_registered_once():
    exported = [getattr(rid, name) for name in rid.__all__]
    estimators = [each for each in exported if inspect.isclass(each) and hasattr(each, "run")]
    listed = [*NOT_REGISTERED, *(each.kind for each in METHODS.values())]
    assert sorted(map(repr, listed)) == sorted(map(repr, estimators))


def test_no_two_methods_share_a_label_or_any_part_of_a_colour():
    for values in zip(*((each.label, *each.colour) for each in METHODS.values()), strict=True):
        assert len(set(values)) == len(METHODS)


@each_method
def test_a_method_learns_to_predict_a_simple_system(key):
    """The output's standard deviation is 1, and that of its noise 0.1."""
    assert np.median(np.abs(run(key, 4, 2000).error[-200:])) < 0.15


@each_method
def test_a_method_runs_in_the_comparison_under_its_label_and_colour(key):
    view = course.lab("compare").view(method1=key, method2="none", method3="none")
    assert not view.warning
    legend = view.panels[0].spec()["legend"][0]
    assert (legend["name"], legend["colour"]) == (METHODS[key].label, method(key))


@each_method
def test_your_data_offers_a_method_if_it_needs_only_regressors_and_outputs(key):
    """test_your_data.py runs each one that it offers."""
    assert (key in ESTIMATORS) == issubclass(METHODS[key].kind, rid.Estimator)


@each_method
@pytest.mark.parametrize("sheet", ["styles.css", "shell/theme.css"])  # of pages, and of handouts
def test_the_browser_gets_a_methods_colour_for_each_theme(key, sheet):
    served = assets.joined(assets.ours()[sheet]).decode()
    found = re.findall(rf"(:root\S*) {{[^}}]*--{method(key)[1:]}: (#[0-9a-f]{{6}});", served)
    _, light, dark = METHODS[key].colour
    assert found == [(":root", light), (':root[data-theme="dark"]', dark)]


@each_method
def test_a_notebook_draws_a_method_in_its_light_colour(key):
    figure = Figure("", "", "", summary="")
    figure.line([0, 1], [0, 1], colour=method(key))
    red, green, blue = bytes.fromhex(METHODS[key].colour.light[1:])
    assert still(figure)["data"][0]["line"]["color"] == f"rgba({red},{green},{blue},1.000)"
