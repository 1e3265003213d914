from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

from lessons import course

OPEN_ALL = """() => {
  for (const details of document.querySelectorAll('.rid details')) details.open = true;
  for (const all of document.querySelectorAll('[data-unfold=all]')) all.click();
}"""


@pytest.mark.parametrize("slug", course.SLUGS)
def test_a_lesson_shows_its_ticks_and_runs_its_presets(user, slug):
    page, lesson = user.go(slug), course.lesson(slug)
    expect(page.locator(".js-plotly-plot").first).to_be_in_viewport()
    assert page.locator(".preset").first.bounding_box()["y"] < 2 * page.viewport_size["height"]
    claims = sum(step.kind == "claim" for step in lesson.steps)
    expect(page.locator(".derivation .tag.proved")).to_have_count(claims)
    page.evaluate(OPEN_ALL)
    expect(page.locator(".math:not(:has(.katex))")).to_have_count(0)
    expect(page.locator("[data-inline][data-drawn]")).to_have_count(len(lesson.figures))
    for preset in lesson.presets.values():
        page.locator(f'.preset [data-preset="{urlencode(preset.address)}"]').click()
        assert user.drawn() == vars(lesson.lab.settings(**preset.settings))
        for tab in page.locator(".tabs button").all():
            tab.click()
            expect(page.locator(".katex-error")).to_have_count(0)


def test_the_notation_page_names_matlabs_letters(user):
    page = user.go("notation", lab=False)
    expect(page.get_by_role("cell", name="ForgettingFactor")).to_be_visible()
