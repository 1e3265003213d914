"""The page's HTML, and what it asks as it opens."""

import tomllib

from lessons import course
from lessons.tools import read_text
from lessons.tools.workshop.challenges import CHALLENGES
from lessons.tools.workshop.lab import FIRST
from rid_core.symbolic.toolkit import limits

from .. import Request
from ..your_data import file_form
from .code import LANGUAGES, MOST_IN_C


def html() -> str:
    return file_form.render_page(
        "workshop/page.html",
        rule=FIRST,
        lessons=[lesson for lesson in map(course.lesson, course.SLUGS) if lesson.rule],
        notations=tomllib.loads(read_text("workshop/examples.toml"))["example"],
        challenges=CHALLENGES.values(),
        languages=LANGUAGES,
        most_in_c=MOST_IN_C,
        guide=read_text("workshop/guide.md").format_map(vars(limits)),
    )


def first_requests() -> list[Request]:
    return [
        {"ask": "rule", "rule": FIRST},
        {"ask": "rule-verdict", "rule": FIRST},
        {"ask": "lab", "lab": "workshop", "rule": FIRST},
    ]
