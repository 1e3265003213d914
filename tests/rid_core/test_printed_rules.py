"""A rule runs as its book or its script means it, or it asks."""

import pickle
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import rid_core as rid
from rid_core.rules.questions import RuleError
from rid_core.rules.recognising.recognising import recognise
from tests.rid_core.printed_rules import CASES, PHI, RUNNING, Y, estimates, rule_of

LEVELS = np.array([10.0, 20, 30])
NLMS = "e(n) = d(n) - w(n)'*u(n)\nw(n+1) = w(n) + mu*e(n)*u(n)/(epsilon + u(n)'*u(n))"
ERROR = "e(n) = d(n) - w(n)'*x(n)\n"
ROW = "X(k,:)'*(y(k) - X(k,:)*w)"
STEP = "w(n+1) = w(n) + 0.1*e(n)*x(n)"


@pytest.mark.parametrize("name", RUNNING)
def test_a_printed_rule_runs_unchanged(name):
    case = CASES[name]
    found = estimates(rule_of(name), case.get("signals"))
    assert_allclose(found[[2, -1]], [case["third"], case["last"]], atol=1e-6)


@pytest.mark.parametrize("name", sorted(CASES.keys() - RUNNING))
def test_the_others_are_refused_with_their_cause(name):
    with pytest.raises(rid.InputError, match=CASES[name]["refused"]):
        rule_of(name)


# Each line gives a name's new value. {P} is a value of this sample, and {P_old} the one before.
METHODS = {
    "rls": (
        [
            "{e} = {y} - {x}'*{w_old}",
            "{K} = {P_old}*{x}/({a} + {x}'*{P_old}*{x})",
            "{w} = {w_old} + {K}*{e}",
            "{P} = ({P_old} - {K}*{x}'*{P_old})/{a}",
        ],
        rid.RLS(forgetting=0.9, p0=2),
    ),
    "rls, P first": (
        ["{P} = inv({a}*inv({P_old}) + {x}*{x}')", "{w} = {w_old} + {P}*{x}*({y} - {w_old}'*{x})"],
        rid.RLS(forgetting=0.9, p0=2),
    ),
    "nlms": (
        ["{e} = {x}'*{w_old} - {y}", "{w} = {w_old} - {a}*{e}*{x}/({a} + {x}'*{x})"],
        rid.Projection(gamma=0.9, alpha=0.9),
    ),
    "kalman": (
        [
            "{e} = {y} - {x}'*{w_old}",
            "{K} = {P_old}*{x}*inv({a} + {x}'*{P_old}*{x})",
            "{P} = (I - {K}*{x}')*{P_old} + 0.01*I",
            "{w} = {w_old} + {K}*{e}",
        ],
        rid.Kalman(drift=0.01, noise_variance=0.9, p0=2),
    ),
}
USUAL = {"w": "theta", "x": "phi", "y": "y", "e": "e", "K": "K", "P": "P", "a": "lambda"}
LETTERS = [*"abcdefghpqrsuvwxyzABCFGHKLPQRSUWX", "theta", "phi", "psi", "mu", "xi", "h_hat"]
letterings = st.permutations(LETTERS).map(lambda found: dict(zip(USUAL, found, strict=False)))
methods = st.sampled_from(list(METHODS))


def check(method, lines, letters):
    start = {letters["P"]: 2} if "{P}" in "".join(METHODS[method][0]) else {}
    rule = rid.Rule("\n".join(lines), start, {letters["a"]: 0.9})
    roles = {"estimate": letters["w"], "regressor": letters["x"], "output": letters["y"]}
    assert rule.roles == roles
    theirs = METHODS[method][1].run(PHI[:40], Y[:40]).theta
    assert_allclose(rule.run(PHI[:40], Y[:40]).theta, theirs, atol=1e-9)


def equations(method, letters, clock="t", ahead=0, form="{}({})"):
    def at(letter, offset):
        return form.format(letter, clock + f"{offset:+}" * bool(offset))

    names = {key: at(letter, ahead * (key in "wP")) for key, letter in letters.items()}
    names |= {f"{key}_old": at(letters[key], ahead - 1) for key in "wP"}
    return [line.format_map(names | {"a": letters["a"]}) for line in METHODS[method][0]]


@given(
    methods,
    letterings,
    st.sampled_from("tkni"),
    st.sampled_from([0, 1]),
    st.sampled_from(["{}({})", "{}_{{{}}}"]),
)
def test_the_letters_and_the_way_of_indexing_change_nothing(method, letters, clock, ahead, form):
    check(method, equations(method, letters, clock, ahead, form), letters)


@given(methods, letterings, st.randoms(use_true_random=False))
def test_the_order_of_equations_changes_nothing(method, letters, random):
    random.shuffle(lines := equations(method, letters))
    check(method, lines, letters)


@given(methods, letterings, st.sampled_from(["{};", "    {}", "{}  % a remark"]), st.booleans())
def test_a_script_gives_what_its_equations_give(method, letters, form, in_a_loop):
    names = letters | {f"{key}_old": letters[key] for key in "wP"}
    if in_a_loop:
        names |= {"x": f"{letters['x']}(k,:)'", "y": f"{letters['y']}(k)"}
    lines = [form.format(line.format_map(names).replace("''", "")) for line in METHODS[method][0]]
    check(method, ["for k = 1:N", *lines, "end"] if in_a_loop else lines, letters)


@given(
    st.sampled_from(
        ["a Kalman filter", "Adam", "affine projection", "ELS, with its own regressor"]
    ),
    st.randoms(use_true_random=False),
)
def test_a_printed_rule_may_be_shuffled(name, random):
    case = CASES[name]
    random.shuffle(lines := case["text"].splitlines())
    rule = rid.Rule("\n".join(lines), case.get("start"), case.get("constants"))
    assert_allclose(estimates(rule, case.get("signals"))[-1], case["last"], atol=1e-6)


@pytest.mark.parametrize(
    "text",
    [
        "theta_hat(t+1) = theta_hat(t) + (y(t+1) - phi(t+1)'*theta_hat(t))/(t+1)*phi(t+1)",
        "theta_hat(t+1) = theta_hat(t) + (y(t+1) - phi'*theta_hat(t))/(t+1)*phi",
        "theta_hat_k = theta_hat_{k-1} + (y - theta_hat_{k-1})/k",
        "theta_hat(n+1) = theta_hat(n) + (y(n) - theta_hat(n))/n",
        "m = m + (x - m)/n",
        "for k in range(N):\n    m += (y[k] - m)/(k + 1)",
        "m_{k+1} = m_k + (y_k - m_k)/(k+1),  k = 0, 1, 2, ...",
        "theta_hat(t) = theta_hat + K*(y - theta_hat)\nK = 1/t",
    ],
)
def test_the_mean_of_10_20_and_30_is_20(text):
    assert_allclose(rid.Rule(text).run(np.ones(3), LEVELS).theta[:, 0], [10, 15, 20])


@pytest.mark.parametrize("new", ["theta_hat", "theta_hat(t)"])
def test_a_script_that_updates_p_uses_the_new_p(new):
    text = (
        f"P = P - P*phi*phi'*P/(1 + phi'*P*phi);\n{new} = theta_hat + P*phi*(y - phi'*theta_hat);"
    )
    assert_allclose(rid.Rule(text, {"P": 1}).run(np.ones(3), LEVELS).theta[:, 0], [5, 10, 15])


def test_beside_p_of_t_a_plain_p_is_still_the_old_value():
    text = "P(t) = P/(1 + P)\ntheta_hat(t) = theta_hat + P*(y - theta_hat)"
    assert_allclose(rid.Rule(text, {"P": 1}).run(np.ones(3), LEVELS).theta[:, 0], [10, 15, 20])


def test_d_is_the_output_and_epsilon_may_be_a_constant():
    mixed = rid.Rule("theta_hat(t) = theta_hat + 0.1*phi*(d(k) - phi'*theta_hat)")
    assert mixed.roles["output"] == "d"
    nlms = rid.Rule(NLMS, constants={"mu": 0.5, "epsilon": 0.1})
    assert_allclose(estimates(nlms), estimates(rid.Projection(gamma=0.5, alpha=0.1)))
    with pytest.raises(rid.InputError, match="epsilon has no value") as caught:
        rid.Rule(NLMS, constants={"mu": 0.5})
    assert "d(n) -" not in str(caught.value)


def test_a_rule_that_never_reads_its_output_warns():
    rule = rid.Rule("theta_hat(t) = theta_hat + 0.1*phi*(d - phi'*theta_hat)", constants={"d": 1})
    with pytest.warns(rid.AccuracyWarning, match="never reads the output"):
        assert rule.run(PHI, Y).warnings
    assert not rule_of("momentum").run(PHI, Y).warnings


def test_roles_override_what_the_structure_suggests():
    text = f"{ERROR}{STEP}\nv(n) = v(n-1) + (w(n+1) - v(n-1))/n"
    lms = estimates(rid.LMS(gamma=0.1))
    average = np.cumsum(lms, axis=0) / np.arange(1, 201)[:, None]
    for estimate, wanted in (("w", lms), ("v", average)):
        rule = pickle.loads(pickle.dumps(rid.Rule(text, roles={"estimate": estimate})))
        assert_allclose(estimates(rule), wanted)


@pytest.mark.parametrize(
    ("roles", "cause"),
    [
        ({"gain": "w"}, "the roles are estimate"),
        ({"estimate": "q"}, "no such name"),
        ({"estimate": "x"}, "no line updates it"),
        ({"output": "e"}, "this line computes it"),
        ({"output": "x", "regressor": "x"}, "the same letter"),
        ("w", "must be a dictionary"),
    ],
)
def test_a_role_that_cannot_be_is_refused(roles, cause):
    with pytest.raises(rid.InputError, match=cause):
        rid.Rule(ERROR + STEP, roles=roles)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (STEP, "Add the line e(n) = d(n) - x(n)'*w(n)"),
        (f"{ERROR}{STEP}*g(n)", "Is it a constant?"),
        (f"{ERROR}{STEP}/|x(n)|", "two ways"),
        (f"{ERROR}{STEP}/(1 + x(n)²)", "two ways"),
        (f"w(0) = 0\n{ERROR}{STEP}/(n + 1)", "0 or 1 at the first sample"),
        ("w += (y[k] - X[k] @ w)*X[k]/(k + 1)", "0 or 1 at the first sample"),
        ("w = w + x*(d - x'*w)/n", "n could be the number of the sample"),
        ("mu = 0.5\nmu = mu/(x'*x)\nw = w + mu*x*(d - x'*w)", "once, or at every sample"),
        (f"{ERROR}a(n) = 0.5\n{STEP}*a(n)\nif e(n) > 1 then a(n) = 0", "changes it later"),
        (f"{ERROR}{STEP}\nv(n) = v(n-1) + (w(n+1) - v(n-1))/n", "The estimate could be w or v"),
        ("v = w\nw += 0.1*x*(d - w @ x) + 0.1*(w - v)", "one array two names"),
    ],
)
def test_two_readings_get_a_question_whose_answers_run(text, cause):
    with pytest.raises(RuleError, match=re.escape(cause)) as caught:
        rid.Rule(text)
    assert caught.value.answers
    for answer in caught.value.answers:
        constants = {key: 1 for key, role in answer.roles.items() if role == "constant"}
        roles = {role: key for key, role in answer.roles.items() if role != "constant"}
        rule = rid.Rule(answer.text or text, constants=constants, roles=roles)
        assert np.isfinite(estimates(rule)[2]).all()


def test_a_change_of_a_value_that_was_read_means_what_the_answer_says():
    text = f"{ERROR}a(n) = 1\n{STEP}*a(n)\nif n > 0 then a(n) = 0"
    with pytest.raises(RuleError) as caught:
        rid.Rule(text)
    before, after = (estimates(rid.Rule(each.text)) for each in caught.value.answers)
    assert_allclose(before, estimates(rid.LMS(gamma=0.1)))
    assert not after.any()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"{ERROR}{STEP}\nDivide w by its norm", "Line 3"),
        (f"{ERROR}{STEP}, for 2n", "A condition compares two numbers"),
        (f"{ERROR}{STEP}*(x(n+1)'*x(n+1))", "later sample"),
        ("a(t) = b(t)\nb(t) = a(t)*y(t)\ntheta_hat(t) = theta_hat(t-1) + a(t)", "need each other"),
        (f"{ERROR}if e(n) > 0 then a(n) = 1\n{STEP}*a(n)", "Add an “else”"),
        ("for k = 1:N\nw = w + (y(k) - X(k,:)*w)*X(k,:)'/max(abs(y));\nend", "whole record"),
        ("for k = N:-1:1\nw = w + (y(k) - X(k,:)*w)*X(k,:)';\nend", "steps of 1"),
        ("w = w + randn*x*(d - x'*w);", "no random numbers"),
        ("w = w + x*(d - x'*w_true);", "cannot see the true"),
        ("Q = 0.1;\nP = eye(n);\nP = P + Q;\nw = w + P*x*(d - x'*w);", "Multiply the scalar by I"),
        ("P = np.eye(3)\nP = P - X[k] @ X[k].T\nw = w + P @ X[k]*(y[k] - X[k] @ w)", "np.outer"),
        (f"N = length(y);\nfor k = 1:N\nw = w + {ROW}/N;\nend", "size of the data"),
        ("m, n = X.shape\nfor k in range(9):\n  w += (y[k] - X[k] @ w)*X[k]/m", "size of the data"),
        (f"k = 1;\nwhile k <= N\nw = w + {ROW};\nk = k + 2;\nend", "every sample in turn"),
        (f"switch a\ncase 1\nw = w + {ROW};\ncase 2\nw = w/2;\nend", "cannot use this word"),
        ("x = [1 X(k,:)]';\nw = w + x*(y(k) - x'*w);", "a whole row of the data"),
        ("x = fliplr(u(k-1:k));\nw = w + x*(y(k) - x'*w);", "leaves as it is"),
        ("x = np.array([u[k-i] for i in range(3)])\nw += x*(y[k] - x @ w)", "Write the entries"),
        ("x = [y[k-1]] + [u[k-1]]\nw += x*(y[k] - x @ w)", "joins or repeats lists"),
        (f"a(0) = 0.1\na(n) = a_0*a(n-1)\n{ERROR}{STEP}*a(n)", "a_0 has no value"),
        ("e = d - w @ x\npast.append(e)\nw += past[-2]*x", "cannot read the list"),
        (f"c = 2\n{ERROR}{STEP}/(1 + c(n-1))", "two ways"),
        (f"{ERROR}{STEP}*(1/n(n+1))", "two ways"),
        (f"{ERROR}{STEP} (3-1)", "number of an equation"),
        (f"{ERROR}{STEP}*(1 + x(n)'*x(n))^-1*e(n)(12)", "number of an equation"),
        (f"x(n) = (−d(n−1) u(n−1))\n{ERROR}{STEP}", "a vector or a product"),
        (f"{ERROR}{STEP}\nw(20) = 0", "not before the first sample"),
        (f"{ERROR}{STEP}\nw(10k) = 0", "at certain samples"),
        (f"{ERROR}{STEP} + 0.1Δw(n-1)", "no operator Δ"),
        (f"x(n) = [1, u(n), ..., u(n)^3]'\n{ERROR}{STEP}", "Dots stand between samples"),
        (f"m = 0\nx(n) = [d(n-1), ..., d(n-m), u(n)]'\n{ERROR}{STEP}", "must hold a sample"),
        ("R = R + np.outer(x, x)\nb = b + x*y", "No line computes the estimate"),
        ("w = w + np.max(x, 0)*x*(y - x @ w)", "an axis"),
        (f"x(n) = [q^{{-1}}d(n); q^{{-1}}u(n)]\n{ERROR}{STEP}", "no operator q"),
        ("x(n) = [u(n), ..., u(n-99)]'\n" + ERROR + STEP, "64 samples at most"),
    ],
)
def test_what_would_be_misread_is_refused(text, cause):
    with pytest.raises(rid.InputError, match=cause):
        rid.Rule(text)


@pytest.mark.parametrize(
    "text",
    [
        f"leaky = false;\nfor k = 1:N\nw = w + 0.1*{ROW};\nif leaky, w = w/2; end\nend",
        f"mu = 0.2; half = mu/2;\nfor k = 1:N\nmu = mu*2;\nw = w + half*{ROW} + 0/mu;\nend",
        f"for k = 1:N\nif k < 0\nm = 1;\nelse if k < 0\nm = 2;\nelse\nm = 0.1;"
        f"\nend\nend\nw = w + m*{ROW};\nend",
        "def update(self, x, d):\n  w = self.w + 0.2*(d - self.w @ x)*x\n  self.w = (w + self.w)/2",
        f"μ = 0.2\nμ' = μ/2\n{ERROR}w(n+1) = w(n) + μ' e(n) x(n)",
        f"μ = 0.1\n{ERROR}w(n+1) = w(n) + μ(n) e(n) x(n)",
        f"μ(0) = 0.1, μ = 1\nμ(n) = μ μ(n-1)\n{ERROR}w(n+1) = w(n) + μ(n) e(n) x(n)",
        "w(n+1) = w(n) + μ e(n) x(n), where e(n) = d(n) − wᵀ(n)x(n) and μ = 0.1",
        r"w_{k+1} = w_k + 0.1 e_k x_k \quad \text{where } e_k = d_k - w_k^T x_k",
        "w(n+1) = w(n)\n  − 0.1 (wᵀ(n)x(n) − d(n)) x(n), for all n",
        "x_k = x_{k-1} + w_k\nz_k = H_k x_k + v_k\nx̂_k = x̂_{k-1} + 0.1 H_kᵀ(z_k − H_k x̂_{k-1})",
        "cap = np.inf\nw = w + min(0.1, cap)*x*(d - w @ x)",
        "w^{k+1} = w^k + 0.1 (b_k - a_k^T w^k) a_k",
        "R = 10*eye(n);\nw = w + R\\phi*(y - phi'*w);",
    ],
)
def test_these_are_all_lms(text):
    assert_allclose(estimates(rid.Rule(text)), estimates(rid.LMS(gamma=0.1)))


@pytest.mark.parametrize("samples", ["range(2, N)", "tqdm(range(2, N))", "np.arange(2, N)"])
def test_a_loop_starts_where_its_header_says(samples):
    rule = rid.Rule(f"for k in {samples}:\n    w += 0.1*(y[k] - X[k] @ w)*X[k]")
    assert_allclose(estimates(rule)[2:], rid.LMS(gamma=0.1).run(PHI[2:], Y[2:]).theta)


def test_a_regressor_may_hold_a_difference_or_the_time():
    u, t = PHI[:, 0], np.arange(1, 201)
    past = np.r_[0, u[:-1]]
    for entries, rows in {
        "[u(k)-u(k-1) u(k-1)]": [u - past, past],
        "[1 k/99]": [t**0, t / 99],
    }.items():
        rule = rid.Rule(f"x = {entries}';\nw = w + 0.1*x*(y(k) - x'*w);")
        assert_allclose(estimates(rule, True), rid.LMS(gamma=0.1).run(np.transpose(rows), Y).theta)


@pytest.mark.parametrize(
    ("short", "whole"),
    [
        ("x(n) = [u(n), u(n−2), …, u(n−6)]ᵀ", "x(n) = [u(n); u(n-2); u(n-4); u(n-6)]"),
        ("x(n) = [u(n−1)  u(n−2)  u(n−1)u(n−2)]ᵀ", "x(n) = [u(n-1); u(n-2); u(n-1)*u(n-2)]"),
        ("xᵀ(n) = (−d(n−1) u(n−1))", "x(n) = [-d(n-1); u(n-1)]"),
        ("x^T(n) = (−d(n−1), u(n))", "x(n) = [-d(n-1); u(n)]"),
        ("x(n)ᵀ = (u(n) … u(n−2))", "x(n) = [u(n); u(n-1); u(n-2)]"),
        (r"x(n) = [u(n-1) \quad -u(n-2)]^T", "x(n) = [u(n-1); -u(n-2)]"),
        ("x(n) = [u(n); 1]\nw(0) = [2, …, 2]ᵀ", "x(n) = [u(n); 1]\nw(0) = [2; 2]"),
    ],
)
def test_a_short_list_means_the_whole_one(short, whole):
    found, wanted = (estimates(rid.Rule(f"{each}\n{ERROR}{STEP}"), True) for each in (short, whole))
    assert_array_equal(found, wanted)


def test_a_line_that_changes_the_data_before_the_loop_is_named():
    rule = rid.Rule(f"X = X/10;\nfor k = 1:N\nw = w + 0.1*{ROW};\nend")
    assert "A line before the loop sets X" in rule.run(PHI, Y).warnings[0]


def test_the_lines_that_simulate_the_data_are_left_out():
    text = """
        u = randn(N,1); v = 0.1*randn(N,1); y = zeros(N,1);
        theta = zeros(2,1); P = 10*eye(2);
        for k = 2:N
            y(k) = 0.8*y(k-1) + u(k-1) + v(k);
            phi = [-y(k-1); u(k-1)];
            P = P - P*phi*phi'*P/(1 + phi'*P*phi);
            theta = theta + P*phi*(y(k) - phi'*theta);
        end
    """
    rows = rid.arx(y=Y, u=PHI[:, 0], na=1, nb=1)
    theirs = rid.RLS(p0=10).run(rows.phi, rows.y).theta
    assert_allclose(estimates(rid.Rule(text), signals=True)[1:], theirs, atol=1e-9)


def test_a_rule_with_its_own_regressor_steps_resumes_and_repeats():
    rule, u = rule_of("ELS, with its own regressor"), PHI[:, 0]
    assert rule.roles == {"estimate": "theta_hat", "regressor": "phi", "output": "y", "input": "u"}
    whole, state = rule.run(y=Y, u=u), rule.start(3)
    for t in range(20):
        state = rule.step(state, y=Y[t], u=u[t])
    rest = rule.run(y=Y[20:], u=u[20:], start=rid.State.from_json(state.to_json()))
    assert_array_equal(rest.theta, whole.theta[20:])
    assert_array_equal(rule.run_many(y=[Y, Y], u=[u, u]).theta[1], whole.theta)
    assert "gap" in rule.run(y=np.where(np.arange(200) == 9, np.nan, Y), u=u).warnings[0]
    with pytest.raises(rid.InputError, match="builds its own regressor"):
        rule.run(PHI, Y)
    with pytest.raises(rid.InputError, match="is given its regressor"):
        rule_of("momentum").run(y=Y, u=u)


@pytest.mark.parametrize(
    ("name", "method"),
    [
        ("RLS in w, u and d", "RLS with forgetting"),
        ("RLS in bold letters", "RLS with forgetting"),
        ("a script that updates P first", "RLS with forgetting"),
        ("a Kalman filter", "the Kalman filter, with a transition F"),
        ("NLMS with conjugates", "the projection algorithm, with α = 0"),
        ("ELS, with its own regressor", "RLS"),
        ("covariance resetting", None),
        ("momentum", None),
    ],
)
def test_a_method_is_recognised_in_any_letters(name, method):
    found = recognise(rule_of(name))
    assert (found.method.name if found and not found.state else None) == method


@pytest.mark.parametrize(("gain", "proved"), [("n+1", True), ("n", False), ("n+2", False)])
def test_the_recursive_mean_is_recognised_only_with_its_own_gains(gain, proved):
    found = recognise(rid.Rule(f"m(n+1) = m(n) + (x(n+1) - m(n))/({gain})"))
    assert bool(found) == proved


def test_the_cure_for_lost_symmetry_is_in_a_scripts_own_style():
    text = "g = P*x\nK = g/(0.95 + x'*g)\nw = w + K*(d - x'*w)\nP = (P - K*g')/0.95"
    phi = np.random.default_rng(0).normal(size=(900, 3))
    (warning,) = rid.Rule(text, {"P": 100}).run(phi, phi @ [1, 2, 3]).warnings
    cure = re.search(r"add the line (.*)\.$", warning)[1]
    assert not rid.Rule(f"{text}\n{cure}", {"P": 100}).run(phi, phi @ [1, 2, 3]).warnings


PIECES = [*"()[]{}'*=;,:|^_@%<&$\n", " if ", " else ", "\nend\n", "(t)", "[0]", "...", "⊗", "≈"]


@given(st.sampled_from(RUNNING), st.floats(0, 1), st.sampled_from(PIECES), st.integers(0, 8))
def test_a_damaged_rule_runs_or_names_a_cure_of_the_workshop(name, share, piece, lost):
    case = CASES[name]
    at = int(share * len(case["text"]))
    text = case["text"][:at] + piece + case["text"][at + lost :]
    try:
        rule = rid.Rule(text, case.get("start"), case.get("constants"))
    except rid.InputError as error:
        assert not re.search("Given|checker", str(error))
    else:
        compile(rule.code("python"), "rule.py", "exec")
