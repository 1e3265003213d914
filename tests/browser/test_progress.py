"""Saved progress: its migration, its merging, and a tab that still runs the release before."""

import json
from pathlib import Path

from playwright.sync_api import expect

KEY = "rid-lab-progress"
RELEASED = Path(__file__).parents[1] / "released"
FIRST, SECOND = (
    json.loads((RELEASED / f"progress-{version}.json").read_text(encoding="utf-8"))
    for version in (1, 2)
)
OLD_TAB = """async (source) => {
  window.old = await import(URL.createObjectURL(new Blob([source], { type: "text/javascript" })));
  old.load();
}"""


def store(page, progress):
    page.evaluate("([key, text]) => (localStorage[key] = text)", [KEY, json.dumps(progress)])


def stored(page):
    return json.loads(page.evaluate("key => localStorage[key]", KEY))


def imported(page, progress, name):
    content = {
        "name": name,
        "mimeType": "application/json",
        "buffer": json.dumps(progress).encode(),
    }
    page.locator("input[type=file]").set_input_files(content)
    expect(page.locator(".progress [role=status]")).to_contain_text(f"Imported {name}")


def try_a_slip(page, line):
    form = page.locator("[data-exercise=bracket]")
    form.locator("input").nth(line).check()
    form.locator("button.primary").click()
    expect(form).to_have_attribute("aria-busy", "false")


def test_format_1_in_the_storage_opens_whole_and_is_then_saved_as_format_2(user):
    odd = {"later/one": {"solved": True, "note": 1}, "later/two": {"tries": 3}}
    store(user.go("notation", lab=False), FIRST | {"exercises": FIRST["exercises"] | odd})
    page = user.go("rls")
    expect(page.locator(".solved:visible")).to_have_count(2)
    expect(page.locator("[data-exercise=after] [name=expression]")).to_have_value("ε/(1 + φᵀ")
    try_a_slip(page, 0)
    try_a_slip(page, 1)
    saved = stored(page)
    tries = saved["exercises"].pop("rls/bracket")["tries"]
    assert [(each["score"], each.get("retry")) for each in tries] == [(0, None), (1, True)]
    kept = FIRST["exercises"] | odd | {"later/two": {"version1": {"tries": 3}}}
    assert saved == {"format": KEY, "version": 2, "exercises": kept}


def test_format_2_opens_whole_with_its_round_and_its_exam(user):
    page = user.go("")
    imported(page, SECOND, "two.json")
    assert stored(page) == SECOND
    user.go("practice", lab=False)
    expect(page.locator(".place")).to_contain_text("Problem 2 of 2")
    expect(page.locator(".problem [name=expression]")).to_have_value("epsilon*")
    user.button("Mock exam").click()
    user.button("Continue it").click()
    expect(page.locator(".paper [name=expression]")).to_have_value("epsilon/2")


def test_merging_exports_keeps_every_try_and_every_draft_once(user):
    late = {"at": "2026-12-02T12:00:00.000Z", "score": 0.5}
    tries = SECOND["exercises"]["rls/denominator"]["tries"]
    other = SECOND | {"exercises": {"rls/denominator": {"tries": [tries[0], late]}}}
    page = user.go("")
    for number, progress in enumerate((SECOND, other, FIRST, SECOND, other)):
        imported(page, progress, f"{number}.json")
    saved = stored(page)["exercises"]
    assert saved["rls/denominator"]["tries"] == [*tries[:2], late, tries[2]]
    assert saved["rls/denominator"]["solved"] and saved["rls/prior"]["solved"]
    form = user.go("rls").locator("[data-exercise=after]")
    drafts = [form.locator("[name=expression]").input_value()]
    for _ in range(3):
        form.get_by_role("button", name="Show the other draft").click()
        drafts.append(form.locator("[name=expression]").input_value())
    assert set(drafts) == {"epsilon/(1 +", "(1 - phi'*K)*epsilon", "ε/(1 + φᵀ"}
    assert drafts[-1] == drafts[0]


def test_a_tab_of_the_release_before_leaves_the_new_progress_alone(user):
    store(user.go("notation", lab=False), FIRST)
    page = user.go("rls")
    page.evaluate(OLD_TAB, (RELEASED / "storage-1.js").read_text(encoding="utf-8"))
    try_a_slip(page, 1)
    before = stored(page)
    assert before["exercises"]["rls/bracket"]["tries"]
    page.evaluate("old.record('rls/after', { draft: 'old' })")
    page.evaluate("text => old.merge(text)", json.dumps(FIRST))
    page.evaluate("old.reset()")
    assert stored(page) == before
    assert "newer RID Lab" in page.evaluate("old.notice()")
