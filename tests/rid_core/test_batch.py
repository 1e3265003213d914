import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import rid_core as rid

RANDOM = np.random.default_rng(2)
PHI, Y = RANDOM.normal(size=(30, 3)), RANDOM.normal(size=30)


@given(st.lists(st.integers(-12, 12), min_size=3, max_size=3))
def test_least_squares_is_unmoved_by_the_units_of_its_columns(powers):
    units = 10.0 ** np.array(powers)
    assert_allclose(rid.least_squares(PHI * units, Y).theta * units, np.linalg.lstsq(PHI, Y)[0])


def test_weighted_least_squares_agrees_with_statsmodels():
    variances = np.linspace(0.1, 5, 30)
    fit, theirs = rid.least_squares(PHI, Y, variances), sm.WLS(Y, PHI, 1 / variances).fit()
    assert_allclose(fit.theta, theirs.params)
    assert_allclose(fit.P, theirs.normalized_cov_params)
    assert_allclose(fit.residuals, theirs.resid)


@pytest.mark.parametrize("phi", [PHI, PHI[:, [0, 1, 1]]], ids=["full rank", "rank from C"])
def test_constrained_least_squares_solves_the_optimality_conditions(phi):
    C, d = np.array([[1.0, 2, -1], [0, 1, 3]]), np.array([1.0, -2])
    system = np.block([[phi.T @ phi, C.T], [C, np.zeros((2, 2))]])
    fit = rid.least_squares(phi, Y, constraint=(C, d))
    assert_allclose(fit.theta, np.linalg.solve(system, np.r_[phi.T @ Y, d])[:3])
    assert_allclose(fit.P, np.linalg.inv(system)[:3, :3], atol=1e-12)


def test_rows_with_nan_are_left_out():
    assert_allclose(
        rid.least_squares(PHI, np.r_[np.nan, Y[1:]]).theta, np.linalg.lstsq(PHI[1:], Y[1:])[0]
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((PHI @ [[1, 0, 0.1], [0, 1, 0.7], [0, 0, 0]], Y), "rank 2 but 3 columns"),
        ((0 * PHI, Y), "rank 0"),
        ((PHI[:2], Y[:2]), "only 2 complete rows"),
        ((PHI, Y * np.nan), "every row"),
        ((PHI, Y, None, ([[1, 1, 0], [2, 2, 0]], [1, 3])), "rows must be independent"),
        ((PHI, Y, None, ([1, 1], 1)), r"\(m, 3\)"),
    ],
)
def test_an_undetermined_problem_gets_a_message(arguments, message):
    with pytest.raises(rid.InputError, match=message):
        rid.least_squares(*arguments)
