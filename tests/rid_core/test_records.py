import numpy as np
import pandas as pd
import pytest
from scipy.signal import detrend

import rid_core as rid


@pytest.mark.parametrize(("remove", "kind"), [("mean", "constant"), ("trend", "linear")])
def test_detrending_agrees_with_scipy_on_the_rows_that_it_may_see(remove, kind):
    values = np.random.default_rng(0).normal(size=(50, 2)).cumsum(axis=0)
    ours = rid.records.detrend(values, remove, over=slice(10, 40))
    np.testing.assert_allclose(ours[10:40], detrend(values[10:40], 0, kind), atol=1e-12)


def test_a_trend_is_fitted_across_a_gap_and_continued():
    line = 3 + 0.5 * np.arange(10.0)
    line[2] = np.nan
    rest = rid.records.detrend(line, "trend", over=slice(5))[:, 0]
    np.testing.assert_allclose(rest, np.where(np.isnan(line), np.nan, 0), atol=1e-12)


@pytest.mark.parametrize("dated", [False, True])
def test_a_jump_in_time_becomes_rows_of_nan_and_jitter_does_not(dated):
    times = np.array([0, 1.02, 1.99, 5.01, 6, 6, 7])
    if dated:
        times = pd.Series(pd.Timestamp("2024-01-01") + pd.to_timedelta(times, unit="s"))
    filled = rid.records.fill_gaps(np.arange(7), times)[:, 0]
    np.testing.assert_array_equal(filled, [0, 1, 2, np.nan, np.nan, 3, 4, 5, 6])


@pytest.mark.parametrize(
    ("start", "step", "rows", "digits"),
    [(-0.02, 4e-5, 1000, 3), (0, 0.013, 2000, 3), (0, 1 / 3, 6000, 4), (-1e-6, 2.5e-9, 5000, 3)],
)
def test_times_with_few_significant_digits_are_even_but_a_real_gap_stays(start, step, rows, digits):
    times = np.array([float(f"{t:.{digits}g}") for t in start + step * np.arange(rows)])
    assert rid.records.is_rounded(times)
    assert rid.records.sample_places(times).tolist() == list(range(rows))
    assert not rid.records.is_rounded(np.delete(times, range(300, 330)))


@pytest.mark.parametrize(("step", "jitter"), [(50, 1), (50, 20), (2, 1)])
def test_jitter_leaves_no_gap_but_lost_rows_do(step, jitter):
    rng = np.random.default_rng(0)
    times = 50_000.0 + step * np.arange(500) + rng.integers(-jitter, jitter + 1, 500)
    assert rid.records.sample_places(times)[-1] == 499
    places = rid.records.sample_places(np.delete(times, range(200, 205)))
    assert places[200] - places[199] >= 5


@pytest.mark.parametrize("lost", [[500], [40, 41], range(7, 1000, 97)])
def test_whole_times_with_lost_rows_do_not_pass_for_rounded(lost):
    assert rid.records.sample_places(np.delete(np.arange(1000.0), lost))[-1] == 999
