import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.signal import cont2discrete

import rid_core as rid

NUMERATOR, DENOMINATOR, _ = cont2discrete(([1], [1, 1, 0]), 0.5)
MOTOR = rid.Model(a=DENOMINATOR[1:], b=NUMERATOR[0][1:])
DESIRED = [1, -1.3205, 0.4966]


@pytest.mark.parametrize(
    ("cancel", "R", "S", "T"),
    [(True, 0.8467, [2.6852, -1.0321], 1.6531), (False, 0.1111, [1.6422, -0.7471], 0.8951)],
)
def test_the_motors_published_controllers(cancel, R, S, T):
    design = rid.pole_placement(MOTOR, DESIRED, cancel_zeros=cancel)
    assert_allclose([design.R, design.S, design.T], [[1, R], S, [T, 0]], atol=3e-4)


def roots(*choices, least=0):
    return st.lists(st.sampled_from(choices), min_size=least, max_size=3).map(
        lambda z: np.atleast_1d(np.poly(z))
    )


@given(
    roots(1.1, 1, 0.8, -0.7), roots(-0.3, 0.3), st.integers(1, 3), roots(0.5, 0.6, least=1),
    roots(0.1, -0.1), st.booleans(), st.sampled_from([1e-9, 1, -1e6]),
)  # fmt: skip
def test_the_loop_has_the_poles_asked_for_and_a_gain_of_one(
    A, B, nk, wanted, observer, cancel, unit
):
    model = rid.Model(a=A[1:], b=unit * B, nk=nk)
    design = rid.pole_placement(model, wanted, observer, cancel)
    loop = rid.closed_loop(model, design, np.ones(150))
    expected = np.convolve(np.convolve(wanted, observer), B if cancel else 1)
    found = np.poly(loop.poles).real
    assert_allclose(found, np.pad(expected, (0, len(found) - len(expected))), atol=1e-6)
    assert loop.y[-1] == pytest.approx(1, abs=1e-6)


@given(
    roots(1.1, 1, 0.8, -0.7), roots(-0.3, 0.3), st.integers(1, 4), roots(0.5, 0.6, least=1),
    roots(0.1, -0.1), st.booleans(), st.sampled_from([1e-9, 1, -1e6]),
)  # fmt: skip
def test_integral_action_solves_the_same_equation_with_a_root_of_r_at_one(
    A, B, nk, wanted, observer, cancel, unit
):
    model = rid.Model(a=A[1:], b=unit * B, nk=nk)
    design = rid.pole_placement(model, wanted, observer, cancel, integral=True)
    rising = np.polynomial.Polynomial  # in powers of q⁻¹
    left = rising(A) * rising(design.R) + rising(np.r_[[0] * nk, unit * B]) * rising(design.S)
    right = rising(wanted) * rising(observer) * rising(B if cancel else 1)
    assert_allclose((left - right).coef, 0, atol=1e-8)
    assert abs(design.R.sum()) < 1e-12 * np.abs(design.R).sum()
    assert abs(design.S.sum() - design.T.sum()) < 1e-10 * np.abs(design.S).sum()

    plain, r = rid.pole_placement(model, wanted, observer, cancel), np.ones(150)
    assert len(design.R) <= len(plain.R) + 1
    assert_allclose(*(rid.closed_loop(model, law, r).y for law in (design, plain)), atol=1e-6)
    assert rid.closed_loop(model, design, r, dither=3 / unit).y[-1] == pytest.approx(1, abs=1e-5)


@pytest.mark.parametrize("cancel", [False, True])
@pytest.mark.parametrize("nk", [1, 2, 5])
@pytest.mark.parametrize(("gain", "load"), [(1.2, 0), (1, 0.5), (0.8, -2)])
def test_only_integral_action_removes_the_offset_of_a_wrong_gain_or_a_load(gain, load, nk, cancel):
    model = rid.Model(a=[-1.3, 0.4], b=[0.2, 0.05], nk=nk)

    def final(integral):
        law = rid.pole_placement(model, [1, -0.8], [1, -0.7], cancel, integral)
        y, u = np.zeros((2, 400))
        for t in range(20, len(y)):
            pushed = gain * (0.2 * u[t - nk] + 0.05 * u[t - nk - 1]) + load
            y[t] = 1.3 * y[t - 1] - 0.4 * y[t - 2] + pushed
            past = t - np.arange(len(law.R))
            u[t] = 10 * law.T.sum() - law.S @ y[past] - law.R[1:] @ u[past[1:]]
        return y[-1]

    assert final(True) == pytest.approx(10, abs=1e-6)
    assert abs(final(False) - 10) > 0.1


def test_a_closed_loop_obeys_both_its_plant_and_its_controller():
    model, design = (
        rid.Model(a=[-0.9], b=[1, 0.3], c=[0.5], nk=2),
        rid.Controller([1, 0.2], [0.1, 0.05], 2),
    )
    r, dither = np.random.default_rng(0).normal(size=(2, 200))
    loop = rid.closed_loop(model, design, r, dither=dither, noise=0.3, seed=4, runs=3)
    assert_allclose(loop.y, model.simulate(loop.u, noise=0.3, seed=4, runs=3), atol=1e-10)
    u, y = loop.u[1] - dither, loop.y[1]
    assert_allclose(u[1:] + 0.2 * u[:-1], 2 * r[:-1] - 0.1 * y[1:] - 0.05 * y[:-1], atol=1e-10)


def test_minimum_variance_takes_the_variance_from_2_895_to_1():
    model = rid.Model(a=[-0.9], b=[3], c=[-0.3])
    free, held = (
        rid.closed_loop(model, rid.Controller(S=k), np.zeros(200_000), noise=1) for k in (0, 0.2)
    )
    assert_allclose([free.y.var(), held.y.var()], [2.895, 1], rtol=0.03)


@pytest.mark.parametrize(
    ("model", "options", "cause"),
    [
        (rid.Model(a=np.poly([0.5, 0.8])[1:], b=[2, -1]), {}, "common factor"),
        (rid.Model(a=np.poly([0.7] * 3)[1:], b=np.poly([0.7] * 2)), {}, "common factor"),
        (rid.Model(a=[-0.5], b=[1, 2]), {"cancel_zeros": True}, "modulus 2"),
        (rid.Model(a=[-0.5], b=[1, -1]), {}, "zero at 1"),
        (rid.Model(a=[-0.5], b=[1, -1]), {"integral": True}, "zero at 1"),
        (rid.Model(a=[-0.5], b=[1], nk=0), {}, "nk is 0"),
        (rid.Model(a=[-0.5]), {}, "0 inputs"),
        (MOTOR, {"desired": [0.5, 0.6]}, "np.poly"),
        (MOTOR, {"observer": [1, -1.5]}, "observer has a root"),
    ],
)
def test_what_cannot_be_placed_is_refused(model, options, cause):
    with pytest.raises(rid.InputError, match=cause):
        rid.pole_placement(model, **{"desired": DESIRED} | options)
