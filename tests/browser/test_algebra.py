import json
import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

KEY = "rid-lab-progress"
RELEASED = Path(__file__).parents[1] / "released" / "progress-1.json"


def submit(page, name):
    form = page.locator(f"[data-exercise={name}]")
    form.locator("button.primary").click()
    expect(form).to_have_attribute("aria-busy", "false")
    return form.locator(".outcome")


def solve_a_slip(page):
    page.locator("[data-exercise=denominator] input").nth(2).check()
    expect(submit(page, "denominator")).to_contain_text("Right")


def test_a_typed_derivation_is_marked_and_its_link_reproduces_it(user, student):
    first, second, text = user, student, "(A·B)ᵀ = Bᵀ Aᵀ\n= A’ B’\n= (B A)^T"
    page = first.go("checker", lab=False)
    first.control("given").fill("")
    first.control("identity").fill(text)
    expect(page.locator(".line .tag")).to_have_text(["✓ Proved", "✗ False", "✓ Proved"])
    expect(page.locator(".wrong .counterexample .katex").first).to_be_visible()
    first.control("shape-A").fill("scalar")
    expect(page.locator(".line .tag")).to_have_text(["✓ Proved"] * 3)
    expect(page).to_have_url(re.compile("shapes=A.*scalar"))
    other = second.open(page.url.rpartition("/")[2], lab=False)
    expect(other.locator(".line .tag")).to_have_text(["✓ Proved"] * 3)
    expect(second.control("identity")).to_have_value(text)


def test_an_error_is_pointed_at_and_the_text_stays(user):
    page = user.go("checker?identity=A %2B B*D = A&shapes=A:n x n;B:n x k;D:n x k", lab=False)
    expect(page.locator(".result .notice")).to_contain_text(
        "B is n×k and D is n×k, so B*D does not fit"
    )
    user.button("Show me").click()
    box = user.control("identity")
    assert box.evaluate("box => box.value.slice(box.selectionStart, box.selectionEnd)") == "B*D"
    expect(box).to_have_value("A + B*D = A")


def test_half_a_character_is_an_error_like_any_other(user):
    page = user.go("checker", lab=False)
    expect(page.locator(".wrong")).to_be_visible()
    user.control("identity").evaluate(r"box => (box.value = 'A = \ud83d')")
    user.button("Check").click()
    expect(page.locator(".result .notice")).to_contain_text("not part of the notation")


def test_a_lessons_step_opens_in_the_checker(user):
    page = user.go("rls")
    page.locator("[data-unfold=all]").first.click()
    with user.context.expect_page() as opened:
        page.locator(".step.result").first.get_by_role("link").click()
    expect(opened.value.locator(".result h2")).to_have_text("It is proved.")
    opened.value.close()


def test_each_kind_of_exercise_fails_and_then_passes(user):
    page = user.go("rls")
    page.locator("[data-exercise=denominator] input").first.check()
    expect(submit(page, "denominator")).to_contain_text("Not yet")
    solve_a_slip(page)

    for answer, outcome in (("epsilon", "Not yet"), ("ε (1 + φᵀPφ)⁻¹", "Right")):
        user.control("expression").fill(answer)
        expect(submit(page, "after")).to_contain_text(outcome)

    for option, outcome in ((0, "Not yet"), (2, "Right")):
        page.locator("[data-exercise=exact] input").nth(option).check()
        expect(submit(page, "exact")).to_contain_text(outcome)
    assert user.drawn()["start"] == "batch"

    user.button("Set up the lab").click()
    user.drawn()
    expect(submit(page, "prior")).to_contain_text("missed on 5 of 5")
    user.control("p0").fill("5")
    expect(submit(page, "prior")).to_contain_text("Right")
    expect(page.locator(".solved:visible")).to_have_count(4)


def test_progress_and_drafts_outlive_a_reload(user):
    solve_a_slip(user.go("rls"))
    user.control("expression").fill("epsilon/(1 +")
    page = user.open("rls")
    expect(page.locator(".solved:visible")).to_have_count(1)
    expect(user.control("expression")).to_have_value("epsilon/(1 +")
    user.go("")
    expect(page.locator(".map [href$='/rls']")).to_contain_text(re.compile(r"1 of \d+ solved"))


def test_a_released_export_imports_whole_and_can_be_exported_and_reset(user):
    page, saved = user.go(""), json.loads(RELEASED.read_text(encoding="utf-8"))
    page.locator("input[type=file]").set_input_files(RELEASED)
    solved = sum(entry.get("solved", False) for entry in saved["exercises"].values())
    expect(page.locator(".progress strong")).to_contain_text(f"{solved} of")
    with page.expect_download() as download:
        user.button("Export").click()
    assert json.loads(download.value.path().read_text(encoding="utf-8")) == saved | {"version": 2}
    page.once("dialog", lambda dialog: dialog.accept())
    user.button("Reset progress").click()
    expect(page.locator(".progress strong")).to_have_text(re.compile("^0 of"))


def test_a_bad_import_changes_nothing_and_says_why(user):
    page = user.go("")
    page.locator("input[type=file]").set_input_files(RELEASED)
    expect(page.locator(".progress [role=status]")).to_contain_text("Imported")
    before = page.evaluate(f"localStorage['{KEY}']")
    for content, reason in (
        ("{", "not valid JSON"),
        ("[1]", "not RID Lab progress"),
        (json.dumps({"format": KEY, "version": 99}), "newer"),
        (json.dumps({"format": KEY, "version": 1, "exercises": {"a": None}}), "damaged"),
    ):
        file = {"name": "x.json", "mimeType": "application/json", "buffer": content.encode()}
        page.locator("input[type=file]").set_input_files(file)
        expect(page.locator(".progress [role=status]")).to_contain_text(reason)
    assert page.evaluate(f"localStorage['{KEY}']") == before


@pytest.mark.parametrize(
    ("script", "notice"),
    [
        (f"localStorage['{KEY}'] = '{{oops'", "damaged"),
        (f"localStorage['{KEY}'] = JSON.stringify({{format: '{KEY}', version: 3}})", "newer"),
        (
            "Storage.prototype.setItem = (key) => { if (key.startsWith('rid')) throw Error() }",
            "full",
        ),
        (
            "Object.defineProperty(window, 'localStorage', {get() { throw Error() }})",
            "does not let",
        ),
    ],
    ids=["damaged", "newer", "full", "refused"],
)
def test_bad_storage_gives_a_notice_and_the_course_still_works(student, script, notice):
    with student.page.add_init_script(script):
        page = student.open("rls")
    solve_a_slip(page)
    expect(page.locator(".solved:visible")).to_have_count(1)
    expect(page.locator(".rid-exercises .notice")).to_contain_text(notice)
