"""/practice and the kinds of exercise that exams ask, from a student's first try to the last."""

import json
import re
from datetime import UTC, datetime, timedelta

import pytest
from playwright.sync_api import expect

from lessons import course
from tests.browser.answering import check, enter, right_response, solve

KEY = "rid-lab-progress"
PHONE = {"viewport": {"width": 375, "height": 740}, "is_mobile": True, "has_touch": True}
ONE_OF_EACH = [
    "dynamic-models.regression-known.11",
    "rls.two-steps.12",
    "forgetting.derive.13",
    "forgetting.code.14",
    "dynamic-models.identify.15",
    "rls.by-hand.16",
    "rls.after.17",
    "rls.bracket.18",
]


def saved(page):
    return json.loads(page.evaluate("key => localStorage[key] ?? '{}'", KEY)).get("exercises", {})


def store(page, exercises):
    text = json.dumps({"format": KEY, "version": 2, "exercises": exercises})
    page.evaluate("([key, text]) => (localStorage[key] = text)", [KEY, text])


def ago(days, score=1):
    return {"at": (datetime.now(UTC) - timedelta(days=days)).isoformat(), "score": score}


def problem(page, number):
    form = page.locator(f".problem form[data-number='{number}']")
    form.wait_for()
    return form


def goal_of(page, slug, name):
    place = next(i for i, goal in enumerate(course.lesson(slug).goals) if name in goal.exercises)
    return page.locator(f"[data-goal='{slug}/{place}']")


def test_a_miss_in_a_lesson_comes_back_and_shows_on_the_map(user):
    form = user.go("rls").locator("[data-exercise=bracket]")
    enter(form, 0)
    expect(check(form)).to_contain_text("Not yet")
    page = user.go("practice", lab=False)
    expect(page.locator(".waiting-problems")).to_contain_text("You missed 1 problem")
    user.button("Start a round").click()
    posed = {}
    for number in range(1, 6):
        form = problem(page, number)
        posed[form.get_attribute("data-key")] = page.locator(".place .tag").inner_text()
        solve(form)
        page.locator("[data-round=next]").click()
    assert posed["rls/bracket"] == "You missed this last time"
    assert len(posed) == 5
    assert all(key.startswith("rls/") for key in posed)
    expect(page.locator(".ending")).to_contain_text("You solved 5 of 5")
    expect(page.locator(".waiting-problems")).to_contain_text("The next review is due on")
    user.button("Your goals").click()
    expect(goal_of(page, "kalman", "code").locator(".tag")).to_have_text("not tried")
    goal = goal_of(page, "rls", "bracket")
    expect(goal.locator(".tag")).to_have_text(re.compile("shaky|solid"))
    anchor = goal.get_by_role("link").get_attribute("href").partition("#")[2]
    goal.get_by_role("link").click()
    expect(page.locator(f"h2[id='{anchor}']")).to_be_in_viewport()


def test_a_lesson_is_begun_by_an_answer_and_not_by_getting_its_plant(user):
    user.go("coloured-noise")
    page = user.go("practice", lab=False)
    assert "coloured-noise/identify" in saved(page)
    expect(page.locator(".waiting-problems")).to_contain_text("You have not tried an exercise yet")
    user.go("coloured-noise").locator("[data-kind=identify] [name=a]").fill("1 -0.5")
    user.go("practice", lab=False)
    expect(page.locator(".waiting-problems")).to_contain_text("You have begun 1 lesson.")


def test_the_map_follows_the_dates_of_the_tries(user):
    first, second, third = course.lesson("rls").goals[:3]
    tries = {name: [ago(3), ago(1)] for name in first.exercises}
    tries |= {name: [ago(300), ago(299)] for name in second.exercises}
    tries |= {name: [ago(3), ago(1, 0.5)] for name in third.exercises}
    store(user.go("notation", lab=False), {f"rls/{k}": {"tries": v} for k, v in tries.items()})
    page = user.go("practice?tab=goals", lab=False)
    expect(page.locator("[data-goal='rls/0'] .tag")).to_have_text("solid")
    expect(page.locator("[data-goal='rls/1']")).to_contain_text("It is time to repeat")
    expect(page.locator("[data-goal='rls/2']")).to_contain_text("you missed")
    page.locator("[data-goal='rls/2'] button").click()
    assert problem(page, 1).get_attribute("data-exercise") in third.exercises


def test_a_round_outlasts_a_reload_and_counts_only_what_could_be_read(user):
    page = user.go("practice", lab=False)
    user.control("kind").select_option("regression")
    user.button("Start a round").click()
    form = problem(page, 1)
    key, right = form.get_attribute("data-key"), right_response(form)
    enter(form, {"phi": "[y(t-1; <b>", "theta": "[a]"})
    expect(check(form).locator(".notice")).to_be_visible()
    assert key not in saved(page)
    form = problem(user.open("practice", lab=False), 1)
    expect(form.locator("[name=phi]")).to_have_value("[y(t-1; <b>")
    assert right_response(form) == right
    form.get_by_text("Hint", exact=True).click()
    solve(form)
    assert [each.get("helped") for each in saved(page)[key]["tries"]] == [True]
    user.button("Next problem").click()
    form = problem(page, 2)
    key = form.get_attribute("data-key")
    form.get_by_text("Worked answer").click()
    user.button("Next problem").click()
    assert saved(page)[key]["tries"][-1]["score"] == 0


def test_an_exam_is_marked_only_at_its_end_and_only_once(regular):
    user = regular(**PHONE)
    address = f"practice?exam={'*'.join(ONE_OF_EACH)}"
    page = user.go(address, lab=False)
    expect(page.locator(".paper form")).to_have_count(len(ONE_OF_EACH))
    *solved, unread, wrong = page.locator(".paper form").all()
    for form in solved:
        enter(form, right_response(form))
    enter(unread, "epsilon/(1 +")
    enter(wrong, 0)
    user.button("Hand in and mark").click()
    expect(page.locator(".handing-in .status")).to_contain_text("problem 7 could not be read")
    expect(page.locator(".paper :is(.tag.proved, .tag.refuted, summary)")).to_have_count(0)
    assert page.evaluate("document.querySelector('.paper').scrollWidth") <= 375
    assert list(saved(page)) == ["practice/exam"]
    enter(unread, "epsilon/(1 + phi'*P*phi)")
    user.button("Hand in and mark").click()
    expect(page.locator(".result")).to_contain_text("You earned 47 of 50 points")
    expect(wrong.locator(".worked")).to_contain_text("the student forgot the exponent")
    before = saved(page)
    assert [each["score"] for each in before["rls/bracket"]["tries"]] == [0]
    assert before["forgetting/code"]["solved"]
    user.go("notation", lab=False)
    user.go(address, lab=False)
    expect(page.locator(".result")).to_contain_text("You earned 47 of 50 points")
    assert saved(page) == before


def test_a_damaged_link_to_an_exam_is_explained_on_the_first_screen(regular):
    user = regular(**PHONE)
    page = user.go("practice?exam=rls.no-such-exercise.3", lab=False)
    expect(page.locator(".paper .notice")).to_be_in_viewport()
    expect(user.button("Start the exam")).to_be_visible()


def test_an_exam_and_its_key_print_apart(user):
    page = user.go("practice?tab=exam", lab=False)
    user.button("Start the exam").click()
    title = page.locator(".paper h2").inner_text()
    count = page.locator(".paper form").count()
    try:
        page.emulate_media(media="print")
        expect(page.locator(".name-line")).to_be_visible()
        expect(page.locator("button:visible")).to_have_count(0)
        assert len(re.findall(rb"/Type\s*/Page\b", page.pdf())) >= 2
    finally:
        page.emulate_media(media="null")
    link = page.get_by_role("link", name="Open the key").get_attribute("href")
    user.go("notation", lab=False)
    user.go(link.rpartition("/")[2], lab=False)
    expect(page.locator(".paper h2")).to_have_text(f"Key to {title.lower()}")
    expect(page.locator(".key-entry")).to_have_count(count)
    page.get_by_role("link", name="Open the exam").click()
    expect(page.locator(".paper h2")).to_have_text(title)
    page.go_back()
    expect(page.locator(".key-entry")).to_have_count(count)


@pytest.mark.parametrize("slug", ["dynamic-models", "forgetting"])
def test_each_kind_is_solved_in_its_lesson_and_its_answer_is_kept(user, slug):
    page, kinds = user.go(slug), set(course.lesson(slug).exercise_kinds.values())
    kinds &= {"regression", "derive", "code", "choice", "identify", "parts"}
    forms = [page.locator(f"[data-kind={kind}]").first for kind in sorted(kinds)]
    responses = []
    for form in forms:
        if (another := form.locator("[data-another]")).count():
            draw = form.locator("[name=draw]").input_value()
            another.click()
            expect(form.locator("[name=draw]")).not_to_have_value(draw)
        solve(form)
        responses.append(right_response(form))
    user.go("notation", lab=False)
    user.go(slug)
    expect(page.locator(".solved:visible")).to_have_count(len(kinds))
    expect(page.locator("form[inert]")).to_have_count(0)
    for form, response in zip(forms, responses, strict=True):
        assert right_response(form) == response
        expect(check(form)).to_contain_text("Right")
