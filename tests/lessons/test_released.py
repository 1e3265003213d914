"""Links and saved progress that users hold. The files in tests/released only ever grow."""

import json
import re
from pathlib import Path
from urllib.parse import parse_qsl

import pytest

from lessons import course
from lessons.kit.lab.plant import own_plant
from pages.answers import answer

ROOT = Path(__file__).parents[2]
LINKS = json.loads((ROOT / "tests/released/links.json").read_text(encoding="utf-8"))
SLIDES = json.loads((ROOT / "tests/released/slides.json").read_text(encoding="utf-8"))
ANCHORS = json.loads((ROOT / "tests/released/anchors.json").read_text(encoding="utf-8"))
PLANTS = json.loads((ROOT / "tests/released/plants.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("slug", LINKS)
def test_every_released_setting_is_still_accepted_and_has_its_default(slug):
    lab = course.lab(slug)
    for name, released in LINKS[slug].items():
        assert getattr(lab.settings(), name) == released["default"]
        for value in released["accepts"]:
            assert getattr(lab.settings(**{name: value}), name) == value


@pytest.mark.parametrize("slug", ANCHORS)
def test_every_released_anchor_still_leads_to_a_heading(slug):
    html = answer({"ask": "text" if slug in course.SLUGS else "page", "page": slug})["html"]
    assert set(ANCHORS[slug]) <= set(re.findall(r'<h\d id="([^"]*)"', html))


@pytest.mark.parametrize("slug", SLIDES)
def test_every_released_slide_number_still_leads_to_its_derivation(slug):
    lesson = course.lesson(slug)
    for name, numbers in SLIDES[slug].items():
        assert set(numbers) <= {lesson.slides[step] for step in lesson.derivations[name].steps}


def test_every_released_exercise_is_still_there():
    released = (ROOT / "tests/released/exercises.txt").read_text(encoding="utf-8").split()
    assert set(released) <= {key for s in course.SLUGS for key in course.lesson(s).progress_keys}


def test_the_lecture_plans_links_open_the_views_that_they_name():
    text = (ROOT / "docs/teaching.md").read_text(encoding="utf-8")
    links = re.findall(r":8501/([\w-]+)\?(.*?)&present=1", text)
    assert len(links) == text.count(":8501/")
    for slug, query in links:
        settings = dict(parse_qsl(query))
        tab = settings.pop("tab", None)
        tabs = {
            re.sub(r"\W+", "-", p.tab.lower()) for p in course.lab(slug).view(**settings).panels
        }
        assert tab is None or re.sub(r"-?page-\d+$", "", tab) in tabs


@pytest.mark.parametrize("slug", ["dynamic-models", "compare", "workshop"])
def test_a_link_with_a_typed_plant_still_means_that_plant(slug):
    for each in PLANTS:
        plant = own_plant(course.lab(slug).settings(**dict(parse_qsl(each["link"]))))
        expected = [*each["a"], *each["b"], each["nk"]]
        assert [*plant.a, *plant.b, plant.nk] == pytest.approx(expected, abs=1e-6)
