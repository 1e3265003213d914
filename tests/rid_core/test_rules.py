import pickle
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import rid_core as rid
from rid_core.rules.recognising.known import KNOWN
from rid_core.rules.recognising.recognising import recognise
from rid_core.symbolic.refute.substitution import evaluate
from rid_core.symbolic.syntax import printing

RANDOM = np.random.default_rng(0)
PHI = RANDOM.normal(size=(80, 3))
Y = PHI @ [1, 2, 3] + RANDOM.normal(size=80)
RLS = """
    K = P*phi/(lambda + phi'*P*phi)
    theta_hat(t) = theta_hat + K*(y - phi'*theta_hat)
    P(t) = (P - K*phi'*P)/lambda
"""
LMS = "theta_hat(t) = theta_hat + 0.01*phi*(y - phi'*theta_hat)"
SPELLINGS = [
    RLS,
    "K(t) = P(t-1)φ(t)/(λ + φ(t)ᵀP(t-1)φ(t))\n"
    "θ̂(t) = θ̂(t-1) + K(t)(y(t) − φ(t)ᵀθ̂(t-1))\nP(t) = (I − K(t)φ(t)ᵀ)P(t-1)/λ",
    r"""K_k = \frac{P_k \phi_k}{\lambda + \phi_k^T P_k \phi_k}
    \hat\theta_{k+1} = \hat\theta_k + K_k (y_k - \phi_k^T \hat\theta_k)
    P_{k+1} = \lambda^{-1} (P_k - K_k \phi_k^T P_k)""",
    "P(t) = inv(lambda*inv(P) + phi*phi');  % information\n"
    "err = y - phi'*theta_hat;\ntheta_hat(t) = theta_hat + P(t)*phi*err;",
    "K = P @ phi / (lambda + phi @ P @ phi)\n"
    "theta_hat(t) = theta_hat + K * (y - phi @ theta_hat)\n"
    "P(t) = (P - np.outer(K, phi @ P)) / lambda",
]


def rule(text, **constants):
    return rid.Rule(text, {"P": 100} if re.search(r"P(\(t\)|_\{)", text) else {}, constants)


@pytest.mark.parametrize("text", SPELLINGS)
def test_rls_in_any_spelling_gives_the_librarys_whole_trace(text):
    y = np.where(np.arange(80) == 9, np.nan, Y)
    ours = rule(text, **{"lambda": 0.98}).run(PHI, y, keep_p=True)
    theirs = rid.RLS(forgetting=0.98, p0=100).run(PHI, y, keep_p=True)
    for part in ("theta", "error", "gain", "P"):
        assert_allclose(getattr(ours, part), getattr(theirs, part), atol=1e-9)


def test_a_rule_steps_resumes_repeats_and_pickles_like_any_estimator():
    own = pickle.loads(pickle.dumps(rule(RLS + "z(t) = t", **{"λ": 0.9})))
    whole, state = own.run(PHI, Y), own.start(3)
    for phi, y in zip(PHI[:40], Y[:40], strict=True):
        state = own.step(state, phi, y)
    rest = own.run(PHI[40:], Y[40:], rid.State.from_json(state.to_json()))
    assert_array_equal(rest.theta, whole.theta[40:])
    assert_array_equal(own.run_many([PHI, PHI], [Y, Y]).theta[1], whole.theta)
    assert isinstance(own, rid.Estimator)


def test_starts_and_constants_may_be_arrays():
    drift, p0 = np.diag([0, 1e-3, 1e-2]), [1, 10, 100]
    ours = rid.Rule(
        KNOWN["kalman"].text, {"P": p0, "theta_hat": [1, 1, 0]}, {"R_1": drift, "R_2": 2}
    )
    theirs = rid.Kalman(drift=drift, noise_variance=2, p0=p0, theta0=[1, 1, 0])
    assert_allclose(ours.run(PHI, Y).theta, theirs.run(PHI, Y).theta)
    with pytest.raises(rid.InputError, match="with 2 parameters"):
        ours.run(PHI[:, :2], Y)


def test_the_clock_counts_complete_samples_from_one():
    mean = rid.Rule("theta_hat(t) = theta_hat + (y - theta_hat)/t")
    assert_allclose(mean.run(np.ones(4), [2, np.nan, 4, 9]).theta[:, 0], [2, 2, 3, 5])


MATRICES = st.recursive(
    st.sampled_from(["A", "B", "I", "(phi*phi')", "(v*phi')"]),
    lambda inner: st.tuples(
        st.sampled_from(
            [
                "{}*{}",
                "({} + {})",
                "({} - {})",
                "({})'*{}",
                "inv({}*{} + 50*I)",
                "tr(A + {})*{}",
                "{}/(c + (v'*{}*v)^2)",
                "({})^2*c*{}",
            ]
        ),
        inner,
        inner,
    ).map(lambda parts: parts[0].format(*parts[1:])),
    max_leaves=6,
)


@given(MATRICES)
def test_any_formula_gives_what_the_checkers_exact_arithmetic_gives(formula):
    values = {"A": PHI[:3] / 4, "B": PHI[3:6] / 4, "v": PHI[6], "c": 0.5}
    text = f"(A*0 + {formula})*phi".replace("A*0", "A - A")
    found = rid.Rule(f"theta_hat(t) = {text}", constants=values).run(PHI[7:8], Y[:1]).theta[0]
    assert_allclose(found, evaluate(text, values | {"phi": PHI[7]}).ravel(), rtol=1e-8, atol=1e-10)


@pytest.mark.parametrize(
    "text",
    ["1/2phi", "c/2(y - c)phi", "c/(1 + phi'phi)phi", "1/c(c + y) phi", "c@A@phi", "c/2 c phi"],
)
def test_a_factor_with_no_sign_or_with_numpys_is_read_as_the_checker_reads_it(text):
    values = {name: value for name, value in {"A": PHI[:3], "c": 0.7}.items() if name in text}
    found = rid.Rule(f"theta_hat(t) = {text}", constants=values).run(PHI[7:8], Y[:1]).theta[0]
    assert_allclose(found, evaluate(text, values | {"phi": PHI[7], "y": Y[0]}).ravel())


def test_products_are_shared_and_put_in_their_cheapest_order():
    assert rule(RLS, **{"lambda": 1}).multiplications(100) == 4 * 100**2 + 4 * 100
    assert rule(SPELLINGS[1], **{"lambda": 1}).multiplications(100) > 100**3
    assert rule(LMS).multiplications(100) == 201


def test_divergence_is_reported_as_for_any_estimator():
    with pytest.warns(rid.DivergenceWarning, match="Rule diverged"):
        trace = rule(LMS.replace("0.01", "1e9")).run(PHI, Y)
    assert trace.diverged_at == rid.LMS(gamma=1e9).run(PHI, Y).diverged_at
    assert "grown" in rule(LMS.replace("0.01", "1")).run(PHI, Y).warnings[0]


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        (
            LMS.replace("phi'", "phi"),
            "theta_hat",
            "Line 1: theta_hat is n×1, so it cannot multiply",
        ),
        (LMS.replace("0.01", "gamma"), "gamma", "has no value"),
        ("theta_hat(t) = theta_hat + phi*epsilon", "epsilon", "Add the line"),
        ("x = 1\nK = phi", "K", "Line 2: No line updates the estimate"),
        (f"{LMS}\nQ(t) = Q + phi*phi'", "Q", "Line 2: Q has no first value"),
        (f"{LMS}\nP(t) = P + 1", "1", "Multiply the scalar by I"),
        ("theta_hat(t) = y*phi'", "y*phi'", "this new value is 1×n"),
        ("theta_hat(t) = phi/phi", "phi", "only a scalar can divide"),
        ("theta_hat(t) = 1/2y*phi", "1/2y", "two ways"),
        (f"y = 1\n{LMS}", "y", "is given"),
        (f"{LMS}\n{LMS}", "theta_hat(t)", "already"),
        ("theta_hat(t) = tan(y)*phi", "tan", "A rule may use"),
        ("theta_hat(t) = __import__('os').system('x')", None, "Line 1"),
    ],
)
def test_a_fault_is_an_error_at_its_place(text, place, cause):
    shapes = {"P": "n x n"} if "P(t)" in text else {}
    with pytest.raises(rid.InputError, match=cause) as caught:
        rid.Rule(text, dict.fromkeys(shapes, 1), shapes=shapes)
    assert place in (None, caught.value.text[slice(*caught.value.span)])


def test_the_limits_hold():
    with pytest.raises(rid.InputError, match="30 lines"):
        rule("".join(f"x_{i} = 1\n" for i in range(31)) + LMS)
    with pytest.raises(rid.InputError, match="the limits are"):
        rule(RLS, **{"lambda": 1}).start(5000)
    with pytest.raises(rid.InputError, match="at most"):
        rule("a = [phi; phi; phi]\nb = [a; a; a]\n" + LMS)


@pytest.mark.parametrize(
    ("text", "constants", "name"),
    [
        *((text, {"lambda": 0.9}, "RLS with forgetting") for text in SPELLINGS),
        (RLS.replace("lambda", "0.98"), {}, "RLS with forgetting"),
        (RLS.replace("lambda", "beta"), {"beta": 1}, "RLS with forgetting"),
        (RLS.replace("/lambda", "").replace("lambda", "1"), {}, "RLS"),
        (LMS, {}, "LMS"),
        (
            KNOWN["projection"].text.replace("gamma", "z").replace("alpha", "gamma"),
            {"z": 1, "gamma": 1},
            KNOWN["projection"].name,
        ),
    ],
)
def test_a_known_method_is_proved_to_be_so(text, constants, name):
    found = recognise(rule(text, **constants))
    assert (found.method.name, found.state) == (name, None)


@pytest.mark.parametrize("key", KNOWN)
def test_each_known_method_is_itself(key):
    assert recognise(KNOWN[key].rule()).method is KNOWN[key]


@pytest.mark.parametrize(
    ("old", "new", "advice"),
    [
        ("lambda +", "1 +", "This 1 should be lambda"),
        ("P - K", "P + K", "sign"),
        (")/lambda", ")*lambda", "lambda"),
    ],
)
def test_a_near_miss_gets_a_diagnosis_and_a_counterexample(old, new, advice):
    found = recognise(rule(RLS.replace(old, new), **{"lambda": 0.9}))
    assert not (found and found.state is None)
    if old != ")/lambda":
        assert advice in found.diagnosis.advice
        assert found.verdict.counterexample.left != found.verdict.counterexample.right


def test_a_near_miss_is_one_change_away_only_if_that_mends_every_update():
    once = RLS.replace("lambda +", "1 +")
    twice = once.replace("P - K", "P + K")
    found = [recognise(rule(text, **{"lambda": 0.9})) for text in (once, twice)]
    assert [each.further and each.further.value for each in found] == [None, "P"]


@pytest.mark.parametrize(
    ("text", "name", "role", "value"),
    [
        (LMS.replace("0.01", "2*a"), "LMS", "gamma", 8),
        (LMS.replace("0.01*phi", "phi/a"), "LMS", "gamma", 1 / 4),
        (LMS.replace("0.01", "1/10"), "LMS", "gamma", 1 / 10),
        (LMS.replace("+ 0.01*phi", "- a^2/2*(-phi)"), "LMS", "gamma", 8),
        (LMS + "/(0.01 + phi'*phi)", KNOWN["projection"].name, "alpha", 0.01),
        (RLS.replace("lambda", "(1 - 1/a)"), "RLS with forgetting", "lambda", 3 / 4),
        (RLS.replace("/lambda", "").replace("lambda", "1/a"), "weighted RLS", "R_2", 1 / 4),
    ],
)
def test_a_methods_constant_may_be_a_formula_of_the_rules_own(text, name, role, value):
    found = recognise(rule(text, **({"a": 4} if re.search(r"\ba\b", text) else {})))
    assert (found.method.name, found.state) == (name, None)
    assert evaluate(printing.latex(found.roles[role]), {"a": 4}) == pytest.approx(value)


@pytest.mark.parametrize("step", ["-0.01", "(-0.01)", "0.01/t", "0.01*y"])
def test_a_wrong_sign_or_a_changing_step_is_not_lms(step):
    found = recognise(rule(LMS.replace("0.01", step)))
    assert found.state is not None


FILTERED = """
    P(t|t-1) = P(t-1|t-1) + q*I
    K = P(t|t-1)*phi/(r + phi'*P(t|t-1)*phi)
    theta_hat(t|t) = theta_hat(t-1|t-1) + K*(y - phi'*theta_hat(t-1|t-1))
    P(t|t) = (I - K*phi')*P(t|t-1)
"""
PREDICTED = r"""
    K_k = P_{k|k-1} \phi_k / (r + \phi_k^T P_{k|k-1} \phi_k)
    \hat\theta_{k|k} = \hat\theta_{k|k-1} + K_k (y_k - \phi_k^T \hat\theta_{k|k-1})
    P_{k|k} = (I - K_k \phi_k^T) P_{k|k-1}
    \hat\theta_{k+1|k} = \hat\theta_{k|k}
    P_{k+1|k} = P_{k|k} + q I
"""


@pytest.mark.parametrize(("text", "p0"), [(FILTERED, 9.5), (PREDICTED, 10)])
def test_the_kalman_filter_reads_and_is_named_as_books_write_it(text, p0):
    own = rid.Rule(text, {"P": p0}, {"q": 0.5, "r": 2})
    theirs = rid.Kalman(p0=10, drift=0.5, noise_variance=2).run(PHI, Y)
    assert_allclose(own.run(PHI, Y).theta, theirs.theta)
    found = recognise(own)
    assert found.state is None and "Kalman" in found.method.name


def test_a_method_of_ones_own_gets_no_name():
    assert recognise(rule("theta_hat(t) = theta_hat + 0.01*phi*sign(y - phi'*theta_hat)")) is None


@pytest.mark.parametrize(
    "start", ["P(0) = 100*I", "P_0 = 1e2", "P(0) = 10^2*eye(n);", r"P_{0} = \frac{200}{2} I"]
)
def test_the_text_can_give_defaults_which_the_arguments_override(start):
    text = f"{start}\n{RLS}\nlambda = 0.9\ntheta_hat(0) = -1"
    for constants, forgetting in (({}, 0.9), ({"lambda": 0.8}, 0.8)):
        theirs = rid.RLS(forgetting=forgetting, p0=100, theta0=[-1] * 3).run(PHI, Y)
        assert_allclose(rid.Rule(text, constants=constants).run(PHI, Y).theta, theirs.theta)
    with pytest.raises(rid.InputError, match="A first value here is a number"):
        rid.Rule(text.replace("-1", "phi"))


@pytest.mark.parametrize("argument", ["shapes", "constants", "start"])
def test_too_many_names_are_refused_before_any_is_read(argument):
    names = dict.fromkeys(map("?{}".format, range(50_000)), 1)
    with pytest.raises(rid.InputError, match="50000 names"):
        rid.Rule("theta_hat(t) = theta_hat + y/t", **{argument: names})


@pytest.mark.parametrize(("last", "first"), [("n = 1, 2, ...", 1), (r"n = 0, 1, 2, \dots, N", 0)])
def test_a_last_line_that_only_counts_says_where_the_time_starts(last, first):
    found = rid.Rule(f"m(n) = m(n-1) + n*(x(n) - m(n-1))/10\n{last}").run(y=[5, 5]).theta[0, 0]
    assert found == first * 5 / 10


def test_a_loop_may_start_after_the_larger_of_two_orders():
    body = "x = [y(t-1); u(t-1); u(t-2)]\nw = w + 0.01*x*(y(t) - x'*w)\nend"
    runs = [
        rid.Rule(f"na = 1; nb = 2;\nfor t = {first}:N\n{body}").run(y=Y, u=PHI[:, 0]).theta
        for first in ("max(na, nb) + 1", "3")
    ]
    assert_array_equal(*runs)
