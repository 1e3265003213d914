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
from rid_core.rules.known import KNOWN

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
each_rule = pytest.mark.parametrize("name", RULES)


def installed(program):
    if not shutil.which(program):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"no {program} on PATH")
    return program


def rows(name):
    return PHI[:, :1] if name == "mean" else PHI


def expected(name):
    theta = RULES[name].run(rows(name), Y).theta
    assert np.isfinite(theta).all()
    return theta


@each_rule
def test_python(name):
    exec(RULES[name].code("python"), scope := {})
    assert_allclose(scope["run"](rows(name), Y), expected(name), atol=1e-10)


@each_rule
@pytest.mark.parametrize(
    ("precision", "real", "close"),
    [("double", ctypes.c_double, 1e-10), ("single", ctypes.c_float, 1e-3)],
)
def test_c(name, precision, real, close, tmp_path):
    n = rows(name).shape[1]
    (tmp_path / "rule.c").write_text(code := RULES[name].code("c", n=n, precision=precision))
    strict = "-std=c99 -pedantic -Wall -Wextra -Werror -Wshadow -Wdouble-promotion -O2"
    command = f"{installed('gcc')} {strict} -shared -fPIC rule.c -o rule.so -lm"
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
    for name, rule in RULES.items():
        (tmp_path / name).mkdir()
        (tmp_path / name / "rule_run.m").write_text(rule.code("matlab"))
        np.savetxt(tmp_path / name / "phi", rows(name))
        script += [
            f"cd {name}; clear rule_run; T = rule_run(load('phi'), Y);",
            "save -ascii -double theta T; cd ..;",
        ]
    strict = "warning('error', 'Octave:language-extension');"
    subprocess.run(
        [installed("octave-cli"), "--norc", "--eval", strict + "\n".join(script)],
        cwd=tmp_path,
        check=True,
    )
    for name in RULES:
        assert_allclose(np.loadtxt(tmp_path / name / "theta", ndmin=2), expected(name), atol=1e-10)


def test_rls_in_c_has_its_formulas_one_p_phi_and_no_third_loop():
    code = RULES["rls"].code("c", n=3)
    assert "/* K = P*phi/(lambda + phi'*P*phi) */" in code
    assert code.count("s->P[i][k] * phi[k]") == 1
    assert not re.search(r"for .*\n\s*for .*\n\s*for ", code)


@pytest.mark.parametrize("language", ["python", "matlab", "c"])
def test_nothing_typed_reaches_the_code_but_numbers_and_safe_names(language):
    code = RULES["everything"].code(language, n=3)
    assert "nothing" not in code
    assert code.isascii()
