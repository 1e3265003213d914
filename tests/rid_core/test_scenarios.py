import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

import rid_core as rid
from rid_core.scenarios import parameter_path, simulate

PHI = rid.regressors.line(np.arange(2000))


def test_the_noise_level_scales_the_same_noise_and_the_seed_draws_new():
    low, high, other = (
        simulate(PHI, [0, 0], noise=s, seed=k).y for s, k in ((1, 3), (2, 3), (1, 4))
    )
    assert_allclose(high, 2 * low)
    assert abs(np.corrcoef(low, other)[0, 1]) < 0.1
    assert_allclose(low.std(), 1, atol=0.05)


def test_the_first_of_repeated_runs_is_the_single_run():
    runs = simulate(PHI, [1, 2], noise=1, runs=3).y
    assert_array_equal(runs[0], simulate(PHI, [1, 2], noise=1).y)
    assert not np.allclose(runs[0], runs[1])


def test_parameters_change_as_their_names_say():
    def path(change, samples=4):
        return parameter_path([1, 5], samples, change=change, by=[3, 0])

    assert_allclose(path("constant"), [[1, 5]] * 4)
    assert_allclose(path("jump").T, [[1, 1, 4, 4], [5] * 4])
    assert_allclose(path("ramp")[:, 0], [1, 2, 3, 4])
    assert_allclose(path("wave", 8)[:4, 0], [1, 4, 1, -2])
    assert_allclose(np.diff(path("walk", 5000), axis=0).std(axis=0), [3, 0], rtol=0.05)


def test_regressors_by_hand():
    assert_allclose(rid.regressors.polynomial([2, 3], 2), [[1, 2, 4], [1, 3, 9]])
    assert_allclose(rid.regressors.exponentials([0, 2], [0, np.log(2)]), [[1, 1], [1, 0.25]])
