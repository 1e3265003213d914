import json
import re
from html import unescape

import pytest

from lessons import course
from pages.answers import answer
from pages.answers.checker import verdicts
from pages.answers.checker.page import gallery
from rid_core.symbolic.worksheet import check_lines


def statuses(address):
    shapes = dict(pair.split(": ") for pair in address.get("shapes", "").split("; ") if pair)
    sheet = check_lines(address["identity"], address.get("given", ""), shapes)
    assert not sheet.error
    return [line.error or line.verdict.status for line in sheet.lines]


@pytest.mark.parametrize("example", gallery(), ids=lambda example: example["title"])
def test_each_example_gets_the_verdicts_that_it_is_there_to_show(example):
    assert statuses(example["address"]) == example["verdicts"]


@pytest.mark.parametrize("slug", course.SLUGS)
def test_a_step_opened_in_the_checker_is_proved_there_too(slug):
    for step in course.lesson(slug).steps:
        if step.kind != "argue":
            assert statuses(step.address) == ["proved"] * (step.kind == "claim"), step.formula


def test_what_is_typed_stays_text():
    hostile = "<img src=x onerror=alert(1)>"
    pages = [
        verdicts.checked(f"A = {hostile}", "", {})["html"],
        verdicts.checked("A = A", hostile, {})["html"],
        verdicts.checked("A = A", "", {"A": hostile})["html"],
        answer({"ask": "mark", "lesson": "rls", "exercise": "after", "response": hostile})["html"],
    ]
    assert all("&lt;" in html and "<img" not in html for html in pages)


def test_only_the_first_wrong_line_is_marked():
    html = verdicts.checked("A B = A B\n= B A\n= A A", "", {})["html"]
    assert re.findall(r'class="step line( wrong)?"', html) == ["", " wrong", ""]
    assert "The first wrong line is line 2" in html


def test_a_definition_in_the_wrong_box_gets_advice():
    assert "move it to the box" in verdicts.checked("K = P phi", "", {})["html"]


def test_a_huge_counterexample_is_rounded_for_the_page():
    assert r"\approx" in verdicts.checked("(7^60)^20 = 1", "", {})["html"]


@pytest.mark.parametrize("junk", [None, 7, [1], {"a": {}}])
def test_a_malformed_request_gets_an_answer(junk):
    assert answer({"ask": "check", "identity": junk, "given": junk, "shapes": junk})["html"]
    marking = {"ask": "mark", "lesson": "rls"}
    assert "no such exercise" in answer(marking | {"exercise": junk})["problem"]
    for name in course.lesson("rls").exercises:
        assert not answer(marking | {"exercise": name, "response": junk})["right"]
    fields = ("page", "lab", "address", "lesson", "options", "example", "file", "link", "part")
    for ask in ("page", "text", "lab", "lab-data", "mark", "table", "model-trace", "join", junk):
        found = answer({"ask": ask, **dict.fromkeys(fields, junk)})
        assert "fault is ours" not in found.get("problem", "")


def readings(html):
    return [json.loads(unescape(data)) for data in re.findall(r'data-reading="(.*?)"', html)]


def test_each_reading_is_a_button_that_rewrites_only_its_own_line():
    html = verdicts.checked("A = A\nA/B = A*inv(B)", "", {})["html"]
    assert [change["identity"] for change in readings(html)[:2]] == [
        "A = A\nA*inv(B) = A*inv(B)",
        "A = A\ninv(B)*A = A*inv(B)",
    ]


def test_a_question_about_a_given_line_rewrites_that_box():
    html = verdicts.checked("A = A", "K = P*H'\nP = P - K*H*P", {})["html"]
    assert readings(html)[0] == {"given": "K = P*H'\nP(t) = P - K*H*P"}


def test_a_script_can_be_sorted_into_given_and_claim_by_clicks():
    boxes = {"identity": "K = P*phi/(1 + phi'*P*phi);\nK*(1 + phi'*P*phi) == P*phi", "given": ""}
    (change,) = readings(verdicts.checked(*boxes.values(), {})["html"])
    assert "It is proved." in verdicts.checked(*(boxes | change).values(), {})["html"]


def test_all_sizes_are_never_claimed_without_the_shapes_and_the_caveats():
    html = verdicts.checked("inv(R'*R) = inv(R*R')", "", {})["html"]
    assert re.search("for all sizes.*n×n symmetric.*R is taken to be symmetric", html, re.DOTALL)


def test_a_preview_has_the_reading_and_no_verdict():
    preview = verdicts.checked("A B = B A", "", {}, preview=True)
    assert preview["read"] == [[0, "A B = B A"]]
    assert "False" not in preview["html"]
    request = {"ask": "mark", "lesson": "rls", "exercise": "after", "preview": True}
    html = answer(request | {"response": "ε/(1 + φᵀP(t-1)φ)"})["html"]
    assert r"\varphi^{\mathsf{T}} P \varphi" in html
    assert "Right" not in html


def test_a_counterexample_shows_moments_and_rounded_lengths():
    html = verdicts.checked("E[x*x'] = E[x]*E[x]'", "", {"x": "n x 1 random"})["html"]
    assert r"\operatorname{cov}(x) =" in html
    assert "False" in verdicts.checked("norm([1; 1]) = 1", "", {})["html"]
