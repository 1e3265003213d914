"""Formulas as people type them. No false one is proved without a word, and no true one refuted."""

import tomllib
from pathlib import Path

import pytest

from rid_core import InputError
from rid_core.symbolic import check


def cases(name):
    data = tomllib.loads(Path(__file__).with_name(name).read_text(encoding="utf-8"))
    return [pytest.param(truth, case, id=case["text"]) for truth in data for case in data[truth]]


def outcomes(case):
    try:
        verdict = check(case["text"], case.get("shapes"), case.get("given", ()))
    except InputError:
        return {"error"}
    return {verdict.status, "caveat"} if verdict.caveats else {verdict.status}


@pytest.mark.parametrize(("truth", "case"), cases("formulas.toml") + cases("pasted.toml"))
def test_a_formula_gets_an_outcome_that_is_right_for_it(truth, case):
    found = outcomes(case)
    assert found & set(case["may"].split())
    assert found not in ([{"refuted"}] if truth == "true" else [{"proved"}, {"tested"}])
