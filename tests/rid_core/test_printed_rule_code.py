"""The exports of rules as they are printed give what ``Rule.run`` gives, in the same letters."""

import ctypes
import re
import subprocess

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.rid_core.printed_rules import PHI, RUNNING, Y, rule_of
from tests.rid_core.test_rule_code import installed

OUTPUT = np.where(np.arange(60) == 9, np.nan, Y[:60])


def data(name):
    """What the code takes before y, and the estimates that it must give."""
    rule = rule_of(name)
    if rule._plan.row:
        return PHI[:60, 0], rule.run(y=OUTPUT, u=PHI[:60, 0]).theta
    phi = PHI[:60, : rule._plan.fixed_n]
    return phi, rule.run(phi, OUTPUT).theta


@pytest.mark.parametrize("name", RUNNING)
def test_python(name):
    first, wanted = data(name)
    exec(rule_of(name).code("python"), scope := {})
    assert_allclose(scope["run"](first, OUTPUT), wanted, atol=1e-8)


@pytest.mark.parametrize("compiler", ["gcc -std=c99", "g++ -std=c++11 -x c++"])
def test_c(compiler, tmp_path):
    """All in one file, each with its own prefix, because starting the compiler takes longest."""
    shared = r"\b(rule_(?:state|init|step)|smaller|larger|sign_of|solve)\b"
    expected = [data(name) for name in RUNNING]
    sources = (
        re.sub(shared, rf"r{i}_\1", rule_of(name).code("c", wanted.shape[1]))
        for i, (name, (_, wanted)) in enumerate(zip(RUNNING, expected, strict=True))
    )
    (tmp_path / "rules.c").write_text("\n".join(sources))
    installed(compiler.split()[0])
    strict = "-pedantic -Wall -Wextra -Werror -Wshadow -shared -fPIC"
    subprocess.run(f"{compiler} {strict} rules.c -o r.so -lm".split(), cwd=tmp_path, check=True)
    library, real = ctypes.CDLL(tmp_path / "r.so"), ctypes.c_double
    for i, (first, wanted) in enumerate(expected):
        state, found = (real * 400)(), []
        library[f"r{i}_rule_init"](state)
        for row, y in zip(first, OUTPUT, strict=True):
            given = (real * len(row))(*row) if row.ndim else real(row)
            library[f"r{i}_rule_step"](state, given, real(y))
            found.append(state[: wanted.shape[1]])
        assert_allclose(found, wanted, atol=1e-8, err_msg=RUNNING[i])


def test_matlab(tmp_path):
    script, expected = ["Y = load('y');"], [data(name) for name in RUNNING]
    np.savetxt(tmp_path / "y", OUTPUT[:20])
    for i, (name, (first, _)) in enumerate(zip(RUNNING, expected, strict=True)):
        (tmp_path / f"r{i}.m").write_text(rule_of(name).code("matlab").replace("rule_run", f"r{i}"))
        np.savetxt(tmp_path / f"first{i}", first[:20])
        script.append(f"T = r{i}(load('first{i}'), Y); save -ascii -double theta{i} T;")
    command = [installed("octave-cli"), "--norc", "--eval", "\n".join(script)]
    subprocess.run(command, cwd=tmp_path, check=True)
    for i, (_, wanted) in enumerate(expected):
        found = np.loadtxt(tmp_path / f"theta{i}", ndmin=2)
        assert_allclose(found, wanted[:20], atol=1e-8, err_msg=RUNNING[i])


@pytest.mark.parametrize("language", ["python", "matlab", "c"])
def test_the_code_keeps_the_students_letters(language):
    words = set(re.findall(r"\w+", rule_of("RLS in w, u and d").code(language, 3)))
    assert words >= {"w_hat", "u", "d", "P"}
    assert not {"theta_hat", "phi", "y"} & words


def test_c_builds_the_regressor_from_u_and_y_alone():
    code = rule_of("ELS, with its own regressor").code("c", precision="single")
    assert "void rule_step(rule_state *s, float u, float y)" in code
