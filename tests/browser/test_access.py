import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

ONLY_OURS = """() => {
  for (const node of document.querySelectorAll('.plot-container, annotation')) node.remove();
  for (const node of document.querySelectorAll('.katex')) {
    const words = document.createElement('span');
    words.textContent = node.querySelector('math').textContent;
    words.style.overflowWrap = 'anywhere'; // A formula can break into lines, so its stand-in must.
    node.replaceWith(words);
  }
}"""
"""What KaTeX and Plotly draw is not our markup, and would take axe five times as long."""


def serious(page):
    page.evaluate(ONLY_OURS)
    found = Axe().run(page, context={"include": [".rid"]}, options={"resultTypes": ["violations"]})
    return [
        (violation["id"], node["html"][:150])
        for violation in found.response["violations"]
        for node in violation["nodes"][:3]
        if violation["impact"] in ("serious", "critical")
    ]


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
