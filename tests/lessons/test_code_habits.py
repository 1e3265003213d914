import tomllib
from pathlib import Path

import pytest

from lessons import course

HABITS = tomllib.loads(Path(__file__).with_name("code_habits.toml").read_text(encoding="utf-8"))
EVERY = {
    f"{slug}-{kind}-{place}": (slug, typed, kind == "accepted")
    for slug, kinds in HABITS.items()
    for kind, texts in kinds.items()
    for place, typed in enumerate(texts)
}


@pytest.mark.parametrize(("slug", "typed", "right"), EVERY.values(), ids=EVERY)
def test_a_habit_of_typing_neither_spoils_nor_saves_an_answer(slug, typed, right):
    assert course.lesson(slug).exercises["code"].mark(typed).right == right
