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
