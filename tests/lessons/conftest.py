"""Fixtures for a lesson's own tests. The lesson is the one that the test file is named after."""

import runpy

import pytest

from lessons import course

_PRESETS = pytest.StashKey()


class _Watched(dict):
    """A dictionary that notes which of its keys have been read."""

    def __init__(self, items):
        super().__init__(items)
        self.read = set()

    def __getitem__(self, key):
        self.read.add(key)
        return super().__getitem__(key)


@pytest.fixture
def lesson(request):
    return course.lesson(request.path.stem.removeprefix("test_").replace("_", "-"))


@pytest.fixture
def preset(lesson, request):
    """The facts of the lab at a preset, with any further changes."""
    presets = request.node.stash[_PRESETS] = _Watched(lesson.presets)
    return lambda name, **changes: lesson.lab.view(**presets[name].settings | changes).facts


@pytest.fixture
def snippet(lesson):
    """The variables that the lesson's snippet leaves behind."""
    return _Watched(runpy.run_path(str(lesson.folder / "snippet.py")))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    """test_every_lesson.py believes what a test declares, so each test is held to that here."""
    result = yield
    declared = {name for mark in item.iter_markers("presets") for name in mark.args}
    if missed := declared - item.stash.get(_PRESETS, _Watched({})).read:
        pytest.fail(f"The test is marked with the presets {sorted(missed)}, and did not run them.")
    if "snippet" in item.funcargs and not item.funcargs["snippet"].read:
        pytest.fail("The test asks for the snippet, and reads none of its variables.")
    return result
