import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import rid_core as rid


def test_the_displayed_updates_are_the_estimators_step(lesson):
    means = rid.recursive_mean([7, 12, 8, 13, 15])
    assert_allclose(means[-2:], [10, 11])
    known = {"N": 4, "x_bar(N)": means[3], "x(N+1)": 15}
    assert_allclose(lesson.step("weighted").evaluate(known), means[4])
    assert_allclose(lesson.step("correction").evaluate(known), means[4])
    known = {"theta_hat": means[3], "epsilon": 15 - means[3]}
    known["K"] = lesson.step("shrink").evaluate({"P": 1 / 4})
    assert_allclose(lesson.step("estimate").evaluate(known), means[4])


def test_the_completed_square_is_half_the_sum_of_squared_misses(lesson):
    y = np.array([7.0, 12, 8, 13])
    known = {"N": len(y), "S": y.sum(), "Q": y @ y, "theta": 3}
    assert_allclose(lesson.step("square").evaluate(known), ((y - 3) ** 2).sum() / 2)


def test_the_snippet_reproduces_the_lab(lesson, snippet):
    assert_allclose(snippet["means"], lesson.lab.view().facts["theta"])


def test_the_labs_gains_and_errors_add_up_to_the_batch_mean(lesson):
    facts = lesson.lab.view().facts
    batch = [facts["y"][:t].mean() for t in range(1, 501)]
    assert_allclose(facts["theta"], batch)
    assert_allclose(np.cumsum(facts["gain"] * facts["error"]), batch)


def test_the_funnel_holds_the_estimate_in_95_percent_of_runs(lesson):
    runs = [lesson.lab.view(seed=seed).facts for seed in range(400)]
    inside = np.mean([abs(run["theta"] - run["level"]) < run["funnel"] for run in runs], axis=0)
    assert_allclose(inside[[0, 9, 99, 499]], 0.95, atol=0.03)


def test_twice_the_noise_costs_four_times_the_samples(preset):
    loud, quiet = preset("noisy"), preset("noisy", noise=0.5)
    assert_allclose([quiet["funnel"][99], loud["funnel"][399]], 0.1)
    assert_array_equal(loud["gain"], quiet["gain"])


def test_a_bad_reading_is_diluted_but_never_dropped(preset):
    facts = preset("glitch")
    push = facts["theta"] - preset("glitch", glitch=0)["theta"]
    assert_allclose(push[[18, 19, 499]], [0, 0.5, 0.02])
    assert facts["theta"][19] - facts["level"] > 1.5 * facts["funnel"][19]


def test_the_nile_leaves_its_mean_behind(preset):
    facts = preset("nile")
    early = facts["t"] < 1899
    assert early.sum() == 28
    assert_allclose([facts["y"][early].mean(), facts["y"][~early].mean()], [1100, 850], atol=5)
    assert_allclose(facts["gain"][facts["t"] == 1899], 1 / 29)
    assert round(facts["theta"][-1]) == 919


def test_taking_fifteen_back_out_of_the_mean_restores_ten():
    before, after = rid.recursive_mean([7, 12, 8, 13, 15])[-2:]
    assert_allclose([after, after - (15 - after) / 4, before], [11, 10, 10])


@pytest.mark.parametrize("sample", [20, 400])
def test_a_glitch_does_the_same_harm_whenever_it_comes(lesson, sample):
    facts = lesson.lab.view(glitch=10, glitch_at=sample).facts
    push = facts["theta"] - lesson.lab.view().facts["theta"]
    assert_allclose(push[[sample - 2, sample - 1]], [0, 10 / sample])
    assert_allclose([push[-1], facts["push"]], 0.02)


def test_five_in_six_of_the_niles_later_errors_are_negative(preset):
    facts = preset("nile")
    later = facts["t"] >= 1899
    assert_allclose(facts["percent_below"], 500 / 6)
    assert round(facts["y"][later].std(ddof=1)) == 125
    assert_allclose(facts["theta"][later][[0, -1]] - facts["level"], [240, 70], atol=5)
