"""Fixtures for a lesson's own tests. The lesson is the one that the test file is named after."""

import runpy

import pytest

from lessons import course


@pytest.fixture
def lesson(request):
    return course.lesson(request.path.stem.removeprefix("test_").replace("_", "-"))


@pytest.fixture
def preset(lesson):
    """The facts of the lab at a preset, with any further changes."""
    return lambda name, **changes: lesson.lab.view(**lesson.presets[name].settings | changes).facts


@pytest.fixture
def snippet(lesson):
    """The variables that the lesson's snippet leaves behind."""
    return runpy.run_path(str(lesson.folder / "snippet.py"))
