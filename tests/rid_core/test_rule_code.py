"""Exported Python, C and MATLAB give what ``Rule.run`` gives."""

import ctypes
import os
import re
import shutil
import subprocess

import numpy as np
import pytest
from numpy.testing import assert_allclose

import rid_core as rid
from rid_core.rules.recognising.known import KNOWN
from tests.rid_core.random_rules import random_rule

RANDOM = np.random.default_rng(0)
PHI = RANDOM.normal(size=(40, 3))
Y = np.where(np.arange(40) == 9, np.nan, PHI @ [1, 2, 3] + RANDOM.normal(size=40))
EVERYTHING = """
    e = y - phi'*theta_hat  % */ #include <nothing> "
    int = min(max(e, -c), c, 5)/(1 + sqrt(abs(e))) - -sign(e)*0.9^{1*t}/n
    s(t) = 0.9*s + 0.1*phi.*phi + (phi./(s + w)).^2/100
    z(t) = phi
    x(t) = z
    G = [[I + phi*phi', x], [0, 1 + norm(z)^2]]
    v = [I, 0*phi]*inv(G)*[phi; 1] + inv(A + I)'*x/(tr(A) + ||G||_F)
    end = (A'*(z - x))'*(A - A')*A^2*max(abs(v), 0.1)/1000
    theta_hat(t) = theta_hat + 0.3*int*v./sqrt(s(t)) - (end - end/2)*w/(2/(3/c))
"""
RULES = {
    key: KNOWN[key].rule(**{"lambda": 0.95, "P": 10, "gamma": 0.1, "R_1": 0.01})
    for key in ("rls", "kalman", "information", "projection", "sa")
}
RULES["everything"] = rid.Rule(
    EVERYTHING,
    {"s": 1, "z": [1, 0, 2], "x": 0, "theta_hat": [0.5, 0, 0]},
    {"c": 2, "w": [1, 2, 3], "A": PHI[:3] / 3 + np.eye(3)},
)
RULES["mean"] = rid.Rule("theta_hat(t) = theta_hat + (y - theta_hat)/t")
RULES["nested"] = rid.Rule(
    "g = phi*y - phi*phi'*theta_hat\ntheta_hat(t) = theta_hat + phi*(phi'*g)/(phi'*phi)^2"
)
RULES["expanded_lms"] = rid.Rule("theta_hat(t) = theta_hat + 0.1*(phi*y - phi*phi'*theta_hat)")
RANDOM_RULES = {f"random_{seed}": random_rule(seed) for seed in range(30)}
STEP = "e = y - phi'*theta_hat\ntheta_hat(t) = theta_hat + "
AWKWARD = {  # each with the sample at which it diverges, on rows of which number 20 is zero
    "clipped": (STEP + "phi*max(-1, min(1, e*phi'*phi/(phi'*phi)^2))/9", 20),
    "signed": (STEP + "phi*sign(e*phi'*phi/(phi'*phi))/9", 20),
    "capped_gain": (STEP + "min(1/(t-1), 0.1)*phi*e", None),
    "capped_size": (STEP + "min(1/(n-3), 1/(2-2), 0.1)*phi*e", None),
    "singular": (STEP + "inv(phi*phi')*phi*e", 0),
    "singular_later": (STEP + "inv(I*(phi'*phi))*phi*e", 20),
    "negative_root": (STEP + "max(0.1, sqrt(5 - t)/99)*phi*e", 5),
    "other_state": (STEP + "0.1*phi*e\nz(t) = 1/(t - 4)", 3),
}
AWKWARD_PHI = PHI * (np.arange(40) != 20)[:, None]
EVERY = RULES | RANDOM_RULES | {name: rid.Rule(text) for name, (text, _) in AWKWARD.items()}
each_rule = pytest.mark.parametrize("name", EVERY)


def installed(program):
    if not shutil.which(program):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"no {program} on PATH")
    return program


def rows(name):
    return PHI[:, :1] if name == "mean" else AWKWARD_PHI if name in AWKWARD else PHI


def expected(name):
    trace = EVERY[name].run(rows(name), Y)
    if name not in RANDOM_RULES:  # those may divide zero by zero
        assert trace.diverged_at == AWKWARD.get(name, ("", None))[1]
    return trace.theta


def test_nearly_all_random_rules_stay_finite_and_so_compare_numbers():
    assert sum(np.isfinite(expected(name)).all() for name in RANDOM_RULES) >= 25


def test_a_product_with_a_scalar_part_in_python():
    exec(RULES["nested"].code("python"), scope := {})
    assert_allclose(scope["run"]([[1, 2], [3, 1]], [1, 2])[-1], [0.5, 0.5])
    with pytest.raises(ValueError, match="one row for each"):
        scope["run"](PHI.T, Y)


@each_rule
def test_python(name):
    exec(EVERY[name].code("python"), scope := {})
    assert_allclose(scope["run"](rows(name), Y), expected(name), atol=1e-10)


@pytest.mark.parametrize(
    ("name", "compiler", "precision"),
    [(name, "gcc -std=c99", "double") for name in EVERY]
    + [(name, "g++ -std=c++11 -x c++", "double") for name in EVERY]
    + [(name, "gcc -std=c99", "single") for name in [*RULES, *AWKWARD]],
)
def test_c(name, compiler, precision, tmp_path):
    real, close = (ctypes.c_float, 1e-3) if precision == "single" else (ctypes.c_double, 1e-10)
    n = rows(name).shape[1]
    (tmp_path / "rule.c").write_text(code := EVERY[name].code("c", n=n, precision=precision))
    strict = "-pedantic -Wall -Wextra -Werror -Wshadow -Wdouble-promotion"
    strict += " -O2" * (name in RULES)
    installed(compiler.split()[0])
    command = f"{compiler} {strict} -shared -fPIC rule.c -o rule.so -lm"
    subprocess.run(command.split(), cwd=tmp_path, check=True)
    library, state, found = ctypes.CDLL(tmp_path / "rule.so"), (real * 200)(), []
    library.rule_init(state)
    for phi, y in zip(rows(name), Y, strict=True):
        library.rule_step(state, (real * n)(*phi), real(y))
        found.append(state[:n])
    assert_allclose(found, expected(name), atol=close)
    assert "alloc" not in code


def test_matlab(tmp_path):
    script = ["Y = load('y');"]
    np.savetxt(tmp_path / "y", Y)
    for name, rule in EVERY.items():
        (tmp_path / name).mkdir()
        (tmp_path / name / "rule_run.m").write_text(rule.code("matlab"))
        np.savetxt(tmp_path / name / "phi", rows(name))
        script += [
            f"cd {name}; clear rule_run; T = rule_run(load('phi'), Y);",
            "save -ascii -double theta T; cd ..;",
        ]
    script += [
        "cd rls; clear rule_run; T = rule_run(int16([300 2; 3 100; 1 1]), int16([1 2 3]));",
        "save -ascii -double whole T;",
    ]
    strict = "warning('error', 'Octave:language-extension');"
    subprocess.run(
        [installed("octave-cli"), "--norc", "--eval", strict + "\n".join(script)],
        cwd=tmp_path,
        check=True,
    )
    for name in EVERY:
        found = np.loadtxt(tmp_path / name / "theta", ndmin=2)
        assert_allclose(found, expected(name), atol=1e-10, err_msg=name)
    whole = RULES["rls"].run([[300, 2], [3, 100], [1, 1]], [1, 2, 3]).theta
    assert_allclose(np.loadtxt(tmp_path / "rls" / "whole"), whole)


def test_rls_in_c_has_its_formulas_one_p_phi_and_no_third_loop():
    code = RULES["rls"].code("c", n=3)
    assert "/* K = P*phi/(lambda + phi'*P*phi) */" in code
    assert code.count("s->P[i][k] * phi[k]") == 1
    assert not re.search(r"for .*\n\s*for .*\n\s*for ", code)


def test_the_c_warns_of_windup_and_names_the_page_whose_c_is_protected():
    comment = RULES["rls"].code("c", n=3).partition("*/")[0]
    assert "no protection from windup" in comment
    assert "/your-data" in comment


@pytest.mark.parametrize("language", ["python", "matlab", "c"])
def test_nothing_typed_reaches_the_code_but_numbers_and_safe_names(language):
    code = RULES["everything"].code(language, n=3)
    assert "nothing" not in code
    assert code.isascii()
