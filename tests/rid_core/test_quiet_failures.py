"""Runs that would give a wrong number without a word, and ordinary ones that must stay silent."""

import math
import shutil
import subprocess
import sys
import tracemalloc
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import rid_core as rid

FORMS = [rid.RLS, rid.JosephRLS, rid.InformationRLS, rid.SquareRootRLS]
RANDOM = np.random.default_rng(0)
PHI = RANDOM.normal(size=(300, 3))
Y = PHI @ [1, -2, 0.5] + 0.1 * RANDOM.normal(size=300)


def heard(work):
    with warnings.catch_warnings(record=True, action="always") as caught:
        result = work()
    return result, [each for each in caught if each.category is rid.AccuracyWarning]


def warned(estimator, *data, **keywords):
    trace, caught = heard(lambda: estimator.run(*data, **keywords))
    assert [str(each.message) for each in caught] == [" ".join(trace.warnings)][
        : len(trace.warnings)
    ]
    assert all(each.filename == __file__ for each in caught)
    return " ".join(trace.warnings)


def in_millivolts():
    u = 1e-3 * rid.input_signal("prbs", 500)
    rows = rid.arx(y=rid.Model(a=[-0.8], b=[0.4]).simulate(u), u=u, na=1, nb=1)
    return rows.phi, rows.y


def against_unix_time():
    t = 1.7e9 + np.arange(1000.0)
    return rid.regressors.line(t), 20 + 1e-3 * (t - t[0])


def battery(jump=0):
    current = np.r_[RANDOM.uniform(0, 5, 200), np.full(5000, 2.3), RANDOM.uniform(0, 5, jump)]
    ohms = np.where(np.arange(len(current)) < 5200, 0.05, 0.08)
    volts = 3.7 - ohms * current + 1e-3 * RANDOM.normal(size=len(current))
    return rid.regressors.line(-current), volts


@pytest.mark.parametrize("form", [*FORMS, rid.Kalman, rid.DirectionalRLS])
@pytest.mark.parametrize(("data", "last"), [(in_millivolts(), 0.4), (against_unix_time(), 1e-3)])
def test_a_default_prior_that_outweighs_the_data_is_reported(form, data, last):
    if form is rid.InformationRLS and form().run(*data).diverged_at is not None:
        return assert_allclose(form().run(*data).theta[-1], np.nan)
    assert "SquareRootRLS(p0=math.inf)" in warned(form(), *data)
    assert "default p0" not in warned(form(p0=1e3), *data) + warned(
        form(), data[0][:5], data[1][:5]
    )
    return assert_allclose(rid.SquareRootRLS(p0=math.inf).run(*data).theta[-1, 1], last, rtol=1e-6)


@pytest.mark.parametrize("form", FORMS)
def test_every_form_reports_windup_and_max_trace_cures_it(form):
    phi, y = battery()
    assert (
        "max_trace" in (words := warned(form(forgetting=0.98), phi, y))
        and "DirectionalRLS" in words
    )
    capped = form(forgetting=0.98, max_trace=1.0)
    assert not warned(capped, phi, y)
    trace = capped.run(phi, y, keep_p=True)
    assert np.trace(trace.P, axis1=1, axis2=2).max() <= 1 + 1e-9
    assert_allclose(
        trace.theta, rid.RLS(forgetting=0.98, max_trace=1.0).run(phi, y).theta, atol=1e-6
    )


def test_extended_least_squares_reports_windup_too():
    u = np.r_[RANDOM.normal(size=200), np.zeros(1500)]
    record = {"y": rid.Model(a=[-0.5], b=[1]).simulate(u, noise=0.1), "u": u}
    assert "wound up" in warned(rid.ELS(na=1, nb=1, forgetting=0.98), **record)
    assert not warned(rid.ELS(na=1, nb=1, forgetting=0.98, max_trace=10), **record)


def test_directional_forgetting_rests_at_a_steady_point_and_then_follows_a_jump():
    phi, y = battery(jump=600)
    assert not warned(rid.DirectionalRLS(forgetting=0.98), phi, y)
    theta = rid.DirectionalRLS(forgetting=0.98).run(phi, y).theta
    assert np.abs(theta[200:5200] - [3.7, 0.05]).max() < 0.01
    assert_allclose(theta[-1], [3.7, 0.08], atol=0.005)


def test_directional_forgetting_is_plain_forgetting_for_one_parameter():
    ours, plain = (form(forgetting=0.9).run(PHI[:, 0], Y) for form in (rid.DirectionalRLS, rid.RLS))
    assert_allclose(ours.theta, plain.theta)


def test_a_stream_of_single_samples_is_told_once():
    def stream():
        state = (estimator := rid.RLS(forgetting=0.98)).start(2)
        for row, output in zip(*battery(), strict=True):
            state = estimator.step(state, row, output)

    assert len(heard(stream)[1]) == 1


@pytest.mark.parametrize("drift", [0, 1e-12, [0, 1e-9, 0]])
def test_a_precise_sensor_and_a_vague_prior_leave_no_negative_variance(drift):
    trace = rid.Kalman(p0=1e10, noise_variance=1e-8, drift=drift).run(PHI, Y, keep_p=True)
    values = np.linalg.eigvalsh(trace.P)
    assert (np.diagonal(trace.P, 0, 1, 2) > 0).all() and (
        values[:, 0] > -1e-14 * values[:, -1]
    ).all()
    R, R1 = np.eye(3) / 1e10, np.diag(np.broadcast_to(drift, 3))
    for row in PHI:  # the information form, which adds where the other subtracts
        R = R + np.outer(row, row) / 1e-8
        R = R - R @ R1 @ np.linalg.solve(np.eye(3) + R @ R1, R)
    assert_allclose(trace.state.P, np.linalg.inv(R), rtol=1e-5, atol=1e-17)


@pytest.mark.parametrize("seed", range(5))
def test_a_gradient_method_that_is_thrown_says_so(seed):
    phi = np.random.default_rng(seed).normal(size=(100, 3))
    noise = Y[:100] - PHI[:100] @ [1, -2, 0.5]
    assert "Lower gamma" in warned(rid.LMS(gamma=1), phi, phi.sum(axis=1) + noise)
    phi[[0, 1, 50, 98, 99][seed]] *= 1e-6
    assert "alpha" in warned(rid.Projection(), phi, phi.sum(axis=1) + noise)
    assert not warned(rid.Projection(alpha=0.01), phi, phi.sum(axis=1) + noise)


def test_pandas_objects_with_different_indexes_are_paired_by_position_with_a_warning():
    phi, y = pd.DataFrame(PHI), pd.Series(Y, index=range(1, 301))
    assert "position" in warned(rid.RLS(), phi, y)
    assert not warned(rid.RLS(), phi, pd.Series(Y))
    assert_allclose(rid.RLS().run(phi, y).theta, rid.RLS().run(PHI, Y).theta)
    assert (
        heard(lambda: rid.least_squares(phi, y))[1] and heard(lambda: rid.arx(y=y, u=phi, nb=1))[1]
    )


def test_a_window_longer_than_the_record_gives_the_batch_fit_in_little_memory():
    (estimator := rid.SlidingWindowLS(window=10**9)).run(PHI[:9], Y[:9])
    tracemalloc.start()
    trace = estimator.run(PHI, Y)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1e6
    assert_allclose(trace.theta[-1], np.linalg.lstsq(PHI, Y)[0])


@given(
    st.integers(0, 999),
    st.integers(2, 6),
    st.sampled_from([0.9, 0.98, 1]),
    st.sampled_from([1, 30, 1e3]),
)
def test_an_ordinary_run_is_silent(seed, n, forgetting, size):
    random = np.random.default_rng(seed)
    phi = size * random.normal(size=(1000, n))
    y = phi @ random.normal(size=n) + random.normal(size=1000)
    forgetful = [form(forgetting=forgetting) for form in (*FORMS, rid.DirectionalRLS)]
    others = [
        rid.Kalman(drift=1e-4),
        rid.Projection(),
        rid.Kaczmarz(),
        rid.LMS(gamma=0.02 / size**2),
    ]
    assert not any(warned(estimator, phi, y) for estimator in forgetful + others)


def test_a_loop_is_compiled_afresh_when_a_function_in_another_file_changes(tmp_path):
    shutil.copy(Path(rid.__file__).with_name("loops.py"), tmp_path)
    start = "from loops import compiled\n{}\n@compiled\ndef {}():\n    return {}\n"
    (tmp_path / "outer.py").write_text(start.format("from inner import one", "two", "one() + 1"))
    for value in (1, 100):
        (tmp_path / "inner.py").write_text(start.format("", "one", value))
        command = [sys.executable, "-c", "import outer; print(outer.two())"]
        assert int(subprocess.check_output(command, cwd=tmp_path)) == value + 1
