import copy
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import signal

import rid_core as rid
from lessons.self_tuning import variance
from lessons.self_tuning.experiment import LIMIT, LOADED, SETTLED, UNLOADED, experiment
from lessons.self_tuning.motor import law_for, motor
from tests.lessons.printed import run_as_printed

SEEDS = range(1, 9)
TEXTBOOK_POLE = np.exp(0.5 * (-0.7 + 1j * np.sqrt(1 - 0.7**2)))
TEXTBOOK = np.poly([TEXTBOOK_POLE, TEXTBOOK_POLE.conjugate()])
WANTED = np.poly([0.66 + 0.25j, 0.66 - 0.25j])


def rms(values):
    return np.sqrt(np.mean(values**2))


@pytest.mark.parametrize("load", [0.5, 1, 8])
def test_the_motor_is_the_sampled_differential_equation(load):
    B, A, _ = signal.cont2discrete(([1], [load, 1, 0]), 0.5)
    assert_allclose(motor(load).theta, [*A[1:], *B[0, 1:]])


def test_the_empty_arm_and_the_wanted_poles_are_the_textbooks():
    assert_allclose(UNLOADED.theta, [-1.6065, 0.6065, 0.1065, 0.0902], atol=5e-5)
    assert_allclose(TEXTBOOK, [1, -1.3205, 0.4966], atol=5e-5)


@pytest.mark.parametrize(
    ("cancel", "law"),
    [(True, [0.8467, 2.6852, -1.0321, 1.6531]), (False, [0.1111, 1.6422, -0.7471, 0.8951])],
)
def test_both_designs_are_the_textbooks(cancel, law):
    assert_allclose(law_for(UNLOADED, TEXTBOOK, cancel), law, atol=1e-4)


def test_a_model_that_allows_no_design_gives_none():
    assert not law_for(rid.Model(a=[-1.5, 0.5], b=[1, -0.5]), WANTED).any()


@pytest.mark.parametrize(
    ("changes", "estimator"),
    [
        ({}, rid.RLS(forgetting=0.95, p0=1)),
        ({"zero": "cancelled", "load": 1}, rid.RLS(forgetting=0.95, p0=1)),
        ({"cure": "cap", "reference": "rests"}, rid.RLS(forgetting=0.95, p0=1, max_trace=10)),
        ({"cure": "directional", "real": 0}, rid.DirectionalRLS(forgetting=0.95, p0=1)),
    ],
)
def test_the_compiled_loop_is_the_librarys_step_and_design(lesson, changes, estimator):
    s, result = lesson.lab.settings(**changes), lesson.lab.view(**changes).facts["result"]
    wanted = np.poly([s.real + 0.25j, s.real - 0.25j])
    e = s.noise * rid.scenarios.stream(s.seed, "noise").standard_normal(len(result.r))
    estimator = replace(estimator, theta0=UNLOADED.theta)
    state, angle, y, u, thetas = estimator.start(4), [0, 0], [0, 0], [0, 0], []
    for t, r in enumerate(result.r):
        angle.append(result.truth[t] @ [-angle[-1], -angle[-2], u[-1], u[-2]])
        y.append(angle[-1] + e[t])
        state = estimator.step(state, [-y[-2], -y[-3], u[-1], u[-2]], y[-1])
        model = rid.Model(a=state.theta[:2], b=state.theta[2:])
        law = rid.pole_placement(model, wanted, cancel_zeros=s.zero == "cancelled")
        asked = law.T[0] * r - law.S @ [y[-1], y[-2]] - law.R[1] * u[-1]
        u.append(np.clip(asked, -LIMIT, LIMIT))
        thetas.append(state.theta)
    assert_allclose(result.tuned.theta, thetas, atol=1e-8)
    assert_allclose(result.tuned.u, u[2:], atol=1e-7)
    assert_allclose(result.tuned.P[-1], state.P, rtol=1e-6)
    poles = rid.closed_loop(motor(s.load), law, [0.0]).poles
    assert_allclose(np.poly(result.poles[-1]), np.poly(poles), atol=1e-7)


def test_the_displayed_rules_are_the_labs(lesson):
    run, t = lesson.lab.view().facts["result"].tuned, 110
    known = {"P": run.P[t - 1], "theta_hat": run.theta[t - 1], "phi": run.phi[t], "lambda": 0.95}
    known |= {"K": lesson.step("gain").evaluate(known), "epsilon": run.error[t]}
    assert_allclose(known["K"], run.gain[t])
    assert_allclose(lesson.step("estimate").evaluate(known), run.theta[t])
    assert_allclose(lesson.step("covariance").evaluate(known), run.P[t])

    names = ["a_hat_1", "a_hat_2", "b_hat_1", "b_hat_2", "m_1", "m_2"]
    known = dict(zip(names, [*run.theta[t], *WANTED[1:]], strict=True))
    M, right = (lesson.step(name).evaluate(known) for name in ("matrix", "equations"))
    g = lesson.step("feedforward").evaluate(known)
    assert_allclose([*np.linalg.solve(M, right), g], run.laws[t])


def test_the_numbers_worked_by_hand_are_the_librarys(lesson):
    worked, exercise = lesson.worked["turn"], lesson.exercises["by-hand"]
    for given, lines in (
        (worked.given, worked.lines(worked.given)),
        (exercise.numbers(5), exercise.lines(5)),
    ):
        trace = rid.RLS(p0=0.25, theta0=[given["b_hat"]]).run([[given["phi"]]], [given["y"]])
        law = rid.pole_placement(rid.Model(a=[-0.9], b=trace.theta[0]), [1, -given["p"]])
        assert_allclose(trace.gain[0], given["K"])
        assert_allclose(lines[-1].value, law.T[0] * given["r"] - law.S[0] * given["y"])


def test_the_snippet_reproduces_the_lab(lesson, snippet):
    assert_allclose(snippet["y"][2:], lesson.lab.view().facts["result"].tuned.y, atol=1e-3)


def test_the_fixed_controller_is_the_design_for_the_empty_arm(lesson):
    result = lesson.lab.view(load=1, noise=0.001).facts["result"]
    loop = rid.closed_loop(UNLOADED, rid.pole_placement(UNLOADED, WANTED), result.r)
    assert_allclose(result.wanted, loop.y, atol=1e-10)
    assert_allclose(result.fixed.y, loop.y, atol=0.005)


def test_only_the_right_load_gives_the_wanted_response(lesson):
    picture = lesson.figures["belief"]
    assert picture.view().facts["peak"] > 1.3
    assert [picture.view(believed=load).facts["gap"] > 0 for load in (3, 4, 5)] == [1, 0, 1]


@pytest.mark.parametrize("zero", [-0.85, -1, -1.1])
def test_a_cancelled_zero_is_a_pole_of_the_voltage_alone(lesson, zero):
    loops = lesson.figures["zero"].view(zero=zero).facts
    u = loops["cancelled"].u
    assert_allclose(u[-1] / u[-2], zero, rtol=0.02)
    assert_allclose([loop.y[-1] for loop in loops.values()], 1, atol=1e-3)
    assert abs(loops["kept"].u[-1]) < 1e-3


def test_the_poles_leave_their_marks_and_come_back(lesson):
    for seed in SEEDS:
        facts = lesson.lab.view(seed=seed).facts
        result = facts["result"]
        off = np.abs(result.poles - result.pole).min(axis=1)
        assert off[LOADED] > 0.2 > 2 * np.median(off[SETTLED:])
        assert result.fixed.y[-100:].max() > 1.3
        assert facts["miss"] < 0.1 * facts["fixed_miss"]


def test_a_dragged_pole_stays_inside_the_circle(lesson):
    for x, y in ((0.3, -0.4), (5, 5), (-2, 0)):
        moved = lesson.lab.dragged(lesson.lab.settings(), {"handle": "pole", "x": x, "y": y})
        assert lesson.lab.run(moved).facts["result"].pole == complex(moved.real, moved.imaginary)


@pytest.mark.presets("heavy")
def test_under_a_heavy_load_only_the_self_tuner_recovers(preset):
    for seed in SEEDS:
        facts = preset("heavy", seed=seed)
        result = facts["result"]
        assert result.fixed.y[-100:].max() > 1.5
        assert np.ptp(result.fixed.y[-35:-25]) > 0.2
        assert result.tuned.y[LOADED : LOADED + 25].max() > 1.15
        assert np.abs(result.tuned.u[-100:]).max() > 4 * np.abs(result.tuned.u[:LOADED]).max()
        assert facts["miss"] < 0.04


def flipping(facts):
    return rms(np.diff(facts["result"].tuned.u[SETTLED:], 2))


@pytest.mark.presets("ringing")
def test_a_cancelled_zero_rings_in_the_voltage(preset):
    for seed in SEEDS:
        facts = preset("ringing", seed=seed)
        assert facts["miss"] < 0.015
        assert flipping(facts) > 4 * flipping(preset("ringing", seed=seed, zero="kept"))
        assert_allclose(facts["result"].poles[-1].real.min(), -0.85, atol=0.05)
        assert flipping(preset("ringing", seed=seed, load=4)) > 2 * flipping(facts)
    assert -1 < np.roots(motor(4).b) < np.roots(UNLOADED.b) < -0.845


@pytest.mark.presets("burst")
def test_a_rest_ends_in_a_burst_that_teaches(preset):
    facts = preset("burst")
    result = facts["result"]
    size, worst = result.tuned.size_of_P, SETTLED + np.abs(result.tuned.y - 1)[SETTLED:].argmax()
    assert size[150:worst].max() > 100 * max(size[150:165].min(), size[worst])
    assert facts["swing"] > 1
    largest = np.abs(result.poles).max(axis=1)
    assert largest[worst - 15 : worst].max() > 1 > largest[worst + 5 : worst + 15].max()
    others = [preset("burst", seed=seed) for seed in range(3, 23)]
    assert np.mean([each["unstable"] > 0 for each in [facts, *others]]) > 0.9
    assert 0.1 < np.median([each["swing"] for each in others]) < 1


@pytest.mark.presets("cured", "burst")
@pytest.mark.parametrize("cure", ["directional", "cap"])
def test_a_cure_stops_the_bursts_and_slows_the_learning(preset, cure):
    def early_miss(facts):
        return rms((facts["result"].tuned.y - facts["result"].wanted)[LOADED : LOADED + 50])

    for seed in SEEDS:
        facts = preset("cured", seed=seed, cure=cure)
        assert facts["swing"] < 0.03
        assert facts["peak_P"] < 50
        assert not facts["unstable"]
        assert early_miss(facts) > early_miss(preset("burst", seed=seed))


def test_minimum_variance_takes_the_variance_from_2_895_to_1(lesson):
    k = lesson.step("best-gain").evaluate({"a": -0.9, "b": 3, "c": -0.3})
    assert_allclose([k, variance.BEST], 0.2)
    ratios = [lesson.figures["calm"].view(k=gain).facts["ratio"] for gain in (0, 0.2)]
    assert_allclose(ratios, [2.895, 1], atol=5e-4)


def test_only_the_best_gain_leaves_neighbouring_outputs_uncorrelated():
    for k in np.linspace(0, 0.55, 12):
        pulse = signal.lfilter([1, -0.3], [1, 3 * k - 0.9], np.eye(1, 300)[0])
        assert_allclose(pulse @ pulse, variance.variance(k))
        p, c = 0.9 - 3 * k, -0.3
        covariances = p * (pulse @ pulse) + c, (p + c) * (1 + p * c) / (1 - p**2)
        assert_allclose(covariances, pulse[1:] @ pulse[:-1], atol=1e-9)
        assert (abs(pulse[1:] @ pulse[:-1]) < 1e-9) == np.isclose(k, 0.2)


def test_plain_rls_finds_the_best_law_from_biased_estimates():
    for seed in SEEDS:
        run = variance.regulated(seed)
        assert_allclose(run.k[-1], 0.2, atol=0.025)
        assert np.linalg.norm(run.theta[-1] - [-0.9, 3]) > 0.25
        assert_allclose(rms(run.y[1000:]), rms(run.e[1000:]), rtol=0.01)
    u = -run.k * run.y
    rows = rid.arx(y=run.y, u=u, na=1, nb=1)
    trace = rid.RLS(p0=1, theta0=variance.GUESS).run(rows.phi, rows.y)
    assert_allclose(trace.theta, run.theta[1:], atol=1e-9)
    assert_allclose(run.y[1:], 0.9 * run.y[:-1] + 3 * u[:-1] + run.e[1:] - 0.3 * run.e[:-1])


def test_the_textbook_form_gives_the_labs_estimates_and_voltages(lesson):
    """The design lines have vectors on their left, which ``run_as_printed`` cannot assign to."""
    result, book, samples = lesson.lab.view().facts["result"], lesson.textbook, 12
    run, (_, start, estimate, design, control) = result.tuned, book.parts
    signals = {"y": run.y[:samples], "u": run.u[:samples]}
    constants = {"lambda": 0.95, "theta_0": UNLOADED.theta, "P_0": np.eye(4)}
    estimator = replace(book, parts=[start, estimate])
    printed = run_as_printed(estimator, range(1, samples + 1), signals, constants)
    assert_allclose(printed["P"][samples], run.P[samples - 1])

    t = samples - 1
    known = {"theta_hat(t)": printed["theta_hat"][samples], "m_1": WANTED[1], "m_2": WANTED[2]}
    known |= {"r(t)": result.r[t], "y(t)": run.y[t], "y(t-1)": run.y[t - 1], "u(t-1)": run.u[t - 1]}
    for line in (*design.lines, *control.lines):
        names = [node.text for node in line.sides[0].walk() if node.kind == "name"]
        value = line.step.evaluate(known)
        known |= dict(zip(names, value if len(names) > 1 else [value], strict=True))
    assert_allclose([known[name] for name in ("rho", "s_0", "s_1", "g")], run.laws[t])
    assert_allclose(known["u(t)"], run.u[t])


def test_the_displayed_directional_forgetting_is_the_librarys(lesson):
    random, P = np.random.default_rng(0), np.diag([1.0, 2.0, 3.0])
    phi = random.normal(size=(8, 3)) * np.geomspace(2, 0.02, 8)[:, None]
    trace = rid.DirectionalRLS(forgetting=0.85, p0=P).run(phi, random.normal(size=8), keep_p=True)
    for t, row in enumerate(phi):
        known = {"P": P, "phi": row, "lambda": 0.85}
        known["eta"] = lesson.step("eta").evaluate(known)
        known["K"] = lesson.step("directional-gain").evaluate(known)
        P = lesson.step("directional-covariance").evaluate(known)
        assert_allclose(known["K"], trace.gain[t])
        assert_allclose(P, trace.P[t])


@pytest.mark.parametrize("delta", [-0.15, -0.1, 0.1])
def test_a_line_of_wrong_models_gives_the_same_feedback_and_another_g(lesson, delta):
    facts, right = lesson.figures["family"].view(delta=delta).facts, law_for(UNLOADED, WANTED)
    assert abs(facts["theta"][2] / UNLOADED.theta[2] - 1) > 0.9
    assert_allclose(facts["law"][:3], right[:3])
    assert_allclose(np.poly(facts["poles"]), [*WANTED, 0], atol=1e-12)
    law = rid.pole_placement(rid.Model(a=facts["theta"][:2], b=facts["theta"][2:]), WANTED)
    final = rid.closed_loop(UNLOADED, law, np.ones(80)).y[-1]
    assert_allclose(final, facts["law"][3] / right[3])
    assert abs(final - 1) > 0.3


def test_round_off_grows_only_if_the_row_is_computed_as_a_column(lesson):
    call = lesson.lab.view(forgetting=0.8).call

    def distance_from_the_lab(source):
        scope = {}
        exec(source, scope)
        return np.abs(scope["adapt"](**copy.deepcopy(call.arguments)) - call.result).max()

    printed = lesson.text("loop.py")
    assert "P.T" not in printed
    assert distance_from_the_lab(printed) < 1e-9
    assert distance_from_the_lab(printed.replace("outer(K, phi @ P)", "outer(K, P @ phi)")) > 0.1


@pytest.mark.presets("burst")
def test_a_burst_needs_both_forgetting_and_noise(lesson, preset):
    assert not preset("burst", forgetting=1)["unstable"]
    settings = lesson.lab.settings(**lesson.presets["burst"].settings)
    assert not experiment(type(settings)(**vars(settings) | {"noise": 0.0})).unstable


def test_the_labs_poles_give_the_stated_coefficients():
    assert_allclose(WANTED, [1, -1.32, 0.5], atol=0.005)


def test_a_ringing_voltage_moves_the_arm_only_between_the_samples():
    law = rid.pole_placement(UNLOADED, WANTED, cancel_zeros=True)
    u = rid.closed_loop(UNLOADED, law, np.ones(40)).u
    B, A, _ = signal.cont2discrete(([1], [1, 1, 0]), 0.25)
    error = signal.lfilter(B[0], A, np.repeat(u, 2))[60:] - 1
    at_samples, between = error[::2], error[1::2]
    assert np.all(between[1:] * between[:-1] < 0)
    assert rms(between) > 10 * rms(at_samples)


def test_the_three_equations_of_the_text_hold_for_the_design():
    (a1, a2, b1, b2), (rho, s0, s1, _) = UNLOADED.theta, law_for(UNLOADED, WANTED)
    left = a1 + rho + b1 * s0, a2 + a1 * rho + b2 * s0 + b1 * s1, a2 * rho + b2 * s1
    assert_allclose(left, [*WANTED[1:], 0], atol=1e-12)


def test_the_best_gain_multiplies_the_predictable_part_by_minus_c():
    a, b, c, y = -0.9, 3, -0.3, [5.0]
    e = np.random.default_rng(0).normal(size=8)
    for t in range(7):
        y.append(-a * y[t] - b * variance.BEST * y[t] + e[t + 1] + c * e[t])
    w = y - e
    assert_allclose(w[1:], -c * w[:-1])


def test_a_wrong_gain_leaves_the_speed_at_10_49_unless_the_law_has_integral_action(lesson):
    view = lesson.figures["offset"].view()
    s, g, s0, s1 = 0.52, 0.72, 2.52, -1.8
    assert_allclose([0.9 - 0.5 * s, 0.5 * g, s0 + s1], [0.64, 1 - 0.64, g])
    plain, y, u = [0.0], [0.0, 0.0], 0.0
    for _ in range(60):
        plain.append(0.9 * plain[-1] + 0.6 * (g * 10 - s * plain[-1]))
        u += g * 10 - s0 * y[-1] - s1 * y[-2]
        y.append(0.9 * y[-1] + 0.6 * u)
    assert_allclose([view.facts["without"].y, view.facts["with"].y], [plain, y[1:]], atol=1e-9)
    assert_allclose(y[-1], 10)
    stated = f"settles at {plain[-1]:.2f}."
    assert stated == "settles at 10.49."
    assert stated in view.caption
    assert stated in lesson.text("lesson.md")
    known = {"A": 0.1, "B": 0.6, "R": 1, "S": s, "T": g, "r": 10, "d": 0}
    assert_allclose(lesson.step("offset").evaluate(known), plain[-1])


@pytest.mark.parametrize("disturbance", [-1, 0, 1])
def test_integral_action_reaches_the_reference_whenever_its_loop_is_stable(lesson, disturbance):
    for ratio in np.arange(5, 19) / 10:
        view = lesson.figures["offset"].view(ratio=ratio, disturbance=disturbance)
        assert f"the speed settles at {view.facts['without'].y[-1]:.2f}. With it" in view.caption
        assert view.caption.endswith("is unstable." if ratio == 1.8 else "settles at 10.00.")


@pytest.mark.parametrize("ratio", [0.8, 1.2])
def test_the_size_of_b_does_not_change_the_arms_final_angle(ratio):
    real = rid.Model(a=UNLOADED.a, b=ratio * np.asarray(UNLOADED.b))
    loop = rid.closed_loop(real, rid.pole_placement(UNLOADED, WANTED), np.ones(200))
    assert_allclose([loop.y[-1], loop.u[-1]], [1, 0], atol=1e-9)
