import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from pages.answers import contents

PAGES = ["", *contents.slugs()]
ONLY_OURS = """() => {
  for (const node of document.querySelectorAll('.plot-container, annotation')) node.remove();
  for (const node of document.querySelectorAll('.katex')) {
    node.replaceWith(node.querySelector('math').textContent);
  }
}"""
"""What KaTeX and Plotly draw is not our markup, and would take axe five times as long."""
PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}
STICKING_OUT = """[...document.querySelectorAll('[data-testid=stMain], .rid, .card, .derivation')]
  .filter(node => node.scrollWidth > node.clientWidth + 1).map(node => node.className)"""
SCROLLING = """[...document.querySelectorAll('.math.block, table, figure > .text, .readouts')]
  .filter(node => node.scrollWidth > node.clientWidth + 1).map(node => node.textContent)"""
HEIGHTS = "[...document.querySelectorAll('.picture .plot')].map(plot => plot.clientHeight)"
CUT_OFF = """[...document.querySelectorAll('figure > .text')]
  .filter(node => node.scrollHeight > node.clientHeight + 9).map(node => node.innerText)"""


def serious(page):
    page.evaluate(ONLY_OURS)
    found = Axe().run(page, context={"include": [".rid"]}, options={"resultTypes": ["violations"]})
    return [
        (violation["id"], node["html"][:150])
        for violation in found.response["violations"]
        for node in violation["nodes"][:3]
        if violation["impact"] in ("serious", "critical")
    ]


@pytest.mark.parametrize("slug", PAGES)
def test_a_page_works_on_a_phone_and_axe_finds_nothing_serious(regular, slug):
    scheme = ["light", "dark"][PAGES.index(slug) % 2]
    has_lab = contents.shows_lab(slug)
    page = regular(**PHONE, color_scheme=scheme).go(slug, lab=has_lab)
    if slug == "checker":
        expect(page.locator(".wrong")).to_be_visible()
    page.wait_for_function("!document.querySelector('.picture[aria-busy=true]')")
    page.evaluate("document.querySelectorAll('[data-unfold=all]').forEach(all => all.click())")
    assert min(page.evaluate(HEIGHTS), default=999) > 150
    assert page.evaluate(STICKING_OUT) == page.evaluate(CUT_OFF) == page.evaluate(SCROLLING) == []
    for plot in page.locator(".rid-lab .plot").all():
        plot.evaluate("plot => plot.scrollIntoView({block: 'end'})")
        assert plot.get_by_role("img").first.get_attribute("aria-label")
        controls = page.locator(".controls").bounding_box()
        assert 0 <= controls["y"] < controls["y"] + controls["height"] <= plot.bounding_box()["y"]
        expect(page.locator(".controls [type=range]:visible").first).to_be_in_viewport()
        if (play := page.locator(".play:visible")).count():
            expect(play).to_be_in_viewport(ratio=1)
            box = plot.bounding_box()
            assert play.bounding_box()["y"] >= box["y"] + box["height"]
    assert serious(page) == []


@pytest.mark.parametrize(("path", "scheme"), [("rls", None), ("kalman?present=1", "dark")])
def test_axe_finds_nothing_serious_on_a_laptop(regular, path, scheme):
    assert serious(regular(**({"color_scheme": scheme} if scheme else {})).go(path)) == []


def test_a_lesson_can_be_worked_by_keyboard_alone(user):
    student, page = user, user.go("rls")

    def tab_to(selector):
        for _ in range(150):
            page.keyboard.press("Tab")
            if page.evaluate("selector => document.activeElement.matches(selector)", selector):
                return
        pytest.fail(f"the Tab key never reaches {selector}")

    tab_to("[name=noise]")
    page.keyboard.press("End")
    assert student.drawn()["noise"] == 2
    tab_to(".play")
    page.keyboard.press("Enter")
    expect(student.button("❚❚ Pause")).to_be_visible()
    tab_to(".preset button")
    page.keyboard.press("Space")
    assert student.drawn()["p0"] == 0.01
    tab_to("[data-unfold=next]")
    page.keyboard.press("Enter")
    expect(page.locator(".step[data-reached]")).to_have_count(1)
    tab_to(".exercise [type=radio]")
    for key in ("ArrowDown", "ArrowDown", "Enter"):
        page.keyboard.press(key)
    expect(page.locator("[data-exercise=denominator] .outcome")).to_contain_text("Right")


def test_with_reduced_motion_playback_holds_each_picture_for_a_second(new_student):
    student = new_student(reduced_motion="reduce")
    page = student.open("rls")
    samples, seconds = page.evaluate("""async () => {
      const [seen, start] = [new Set(), performance.now()];
      document.querySelector('.play').click();
      while (Number(document.querySelector('[name=at]').value) < 12) {
        seen.add(document.querySelector('[name=at]').value);
        await new Promise(requestAnimationFrame);
      }
      return [seen.size, (performance.now() - start) / 1000];
    }""")
    assert 0 < samples <= seconds + 1
