import numpy as np
import pytest
from scipy.signal import lfilter

import rid_core as rid
from lessons.kit import method
from lessons.tools.compare import PRESETS
from lessons.tools.compare.experiment import LAST, Scenario, score, simulate
from lessons.tools.compare.lab import LAB

FIRST_AND_LAST = {
    "coloured": ("rls", "sa"),
    "jump": ("window", "kalman"),
    "pause": ("kalman", "window"),
    "clean": ("kaczmarz", "lms"),
    "noisy": ("sa", "kaczmarz"),
    "loud": ("projection", "lms"),
    "faint": ("lms", "projection"),
    "armax": ("els", "rls"),
    "white": ("rls", "els"),
    "sensor": ("rpem", "rls"),
    "unknown": ("riv", "projection"),
    "narrow": ("directional", "rls"),
}


def entries(name, **changes):
    found = LAB.view(**PRESETS[name].settings | changes).facts["entries"]
    return {entry.key: entry for entry in found}


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize("name", PRESETS)
def test_a_preset_has_the_winner_and_the_loser_that_it_names(name, seed):
    def rank(entry):
        return (entry.settles or np.inf) if name == "jump" else entry.error

    ranked = sorted(entries(name, seed=seed).values(), key=rank)
    assert (ranked[0].key, ranked[-1].key) == FIRST_AND_LAST[name]


@pytest.mark.parametrize("bits", range(20))
def test_the_verdict_on_windup_does_not_hang_on_the_last_bits_of_the_data(bits):
    found = entries("narrow", amplitude=1 + bits * 1e-9)
    assert 4 * found["directional"].error < found["rls"].error < 8 * found["directional"].error
    assert found["rls"].arrival == "still rising"


def test_each_method_of_the_presets_wins_somewhere_and_loses_somewhere():
    featured = {"rls", "window", "kalman", "directional", "els", "riv", "rpem"}
    featured |= {"kaczmarz", "projection", "sa", "lms"}
    winners, losers = zip(*FIRST_AND_LAST.values(), strict=True)
    assert set(winners) == featured
    beyond_the_presets = {
        "riv": {"system": "arx"},
        "rpem": {"system": "arx", "noise": 1},
        "directional": {"change": "jump", "forgetting1": 0.98, "forgetting2": 0.98},
    }
    assert set(losers) == set(winners) - beyond_the_presets.keys()
    for key, settings in beyond_the_presets.items():
        rls, other, _ = LAB.view(method2=key, **settings).facts["entries"]
        assert other.error > rls.error


def test_the_presets_other_statements_hold():
    jump, clean, white = entries("jump"), entries("clean"), entries("white")
    assert jump["window"].settles <= 250 + 31
    assert jump["kalman"].settles is None
    assert jump["kalman"].error == max(entry.error for entry in jump.values())
    assert clean["rls"].score.products // clean["kaczmarz"].score.products == 16
    assert entries("loud")["lms"].verdict == "diverges"
    assert entries("faint")["projection"].error > 1
    assert white["els"].score.products > white["rls"].score.products
    assert white["els"].error < 1.5 * white["rls"].error


def test_the_forms_of_rls_get_the_same_score():
    forms = {"method2": "information", "method3": "joseph", "method4": "square-root"}
    errors = [entry.error for entry in LAB.view(**forms).facts["entries"]]
    np.testing.assert_allclose(errors, errors[0], rtol=1e-8)


def test_the_final_error_is_that_of_single_runs():
    scenario = Scenario("arx", "prbs", 1.0, 0.3, "ramp", 4)
    data = simulate(scenario)
    paths = [
        rid.LMS(gamma=0.01).run(*run).theta for run in zip(data.rows.phi, data.rows.y, strict=True)
    ]
    squares = ((np.array(paths) - data.truth)[:, -LAST:] ** 2).sum(axis=2)
    assert score(scenario, "lms", gamma=0.01).final == pytest.approx(np.sqrt(squares.mean()))


def test_the_simulated_system_follows_its_changing_parameters():
    data = simulate(Scenario("arx", "white", 1.0, 0.0, "jump", 0))
    np.testing.assert_allclose((data.rows.phi * data.truth).sum(axis=2), data.rows.y, atol=1e-9)
    before = lfilter([0, 1, 0.5], [1, -1.2, 0.5], data.u[0])[:200]
    np.testing.assert_allclose(data.y[0, :200], before, atol=1e-9)


@pytest.mark.parametrize("tolerance", [0.1, 0.3])
def test_a_rising_curve_has_not_settled_although_it_is_below_the_tolerance(tolerance):
    pause = entries("pause", tolerance=tolerance)
    assert pause["rls"].score.band.median[-1] < tolerance
    assert (pause["rls"].settles, pause["rls"].arrival) == (None, "still rising")
    assert pause["kalman"].settles < 50


def test_a_dip_at_the_very_end_is_not_settling():
    rls = LAB.view(change="wave").facts["entries"][0]
    assert rls.score.band.median[-1] < 0.1
    assert (rls.settles, rls.arrival) == (None, "not settled")


def test_only_a_method_with_a_p_is_said_to_wind_up():
    loud = LAB.view(**PRESETS["loud"].settings).warning
    assert loud == "LMS diverges: its step is too large for these data."
    wound = LAB.view(input="step", forgetting1=0.8, method2="none", method3="none").warning
    assert "wound up" in wound
    assert "step" not in wound


@pytest.mark.parametrize(
    "keys", [["lms", "rls", "kalman"], ["sa"] * 6, ["lms", "lms", "square-root", "rls", "rls"]]
)
def test_a_method_keeps_its_colour_and_its_twin_takes_a_free_one(keys):
    found = LAB.view(**{f"method{i}": key for i, key in enumerate(keys, 1)}).facts["entries"]
    assert len({entry.colour for entry in found}) == len(keys)
    assert all(found[keys.index(key)].colour == method(key) for key in keys)


def test_the_caption_names_no_winner_of_a_tie_or_of_a_race_alone():
    assert "RLS and Joseph RLS tie" in LAB.view(method2="joseph").caption
    assert "closest" not in LAB.view(method2="none", method3="none").caption
