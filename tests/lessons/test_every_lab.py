import hashlib
import multiprocessing
import random
from concurrent.futures import ProcessPoolExecutor
from itertools import product

import numpy as np
import pytest
from allpairspy import AllPairs
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks import moves
from lessons import course
from lessons.kit import Choice, Figure, Text
from lessons.kit.lab.controls import Edits
from pages.answers import contents
from pages.answers.packing import pack
from rid_core import InputError

every_lab = pytest.mark.parametrize("slug", contents.lab_slugs())


PICTURES = [f"{slug}/{name}" for slug in course.SLUGS for name in course.lesson(slug).figures]
PLACES = st.floats(-3, 3) | st.floats(-1e4, 1e4)


def lab_of(name):
    slug, _, picture = name.partition("/")
    return course.lesson(slug).figures[picture] if picture else course.lab(slug)


def extremes(control):
    if isinstance(control, Edits):
        return ["", "0*1*2", "1_0.5_2*10000_1_1*10001_1_1"]
    if isinstance(control, Text):
        return list(dict.fromkeys([control.default, "", "1"]))
    if isinstance(control, Choice):
        return list(control.options)
    return list(dict.fromkeys([control.low, control.high, control.default]))


def values(control):
    if isinstance(control, Edits | Choice | Text):
        return st.sampled_from(extremes(control))
    return (st.integers if control.whole else st.floats)(control.low, control.high)


def draws_something(figure):
    for trace in figure.traces:
        if "z" in trace and np.isfinite(trace["z"]).any():
            return True
        if "y" in trace:
            x, y = np.broadcast_arrays(trace["x"], trace["y"])
            low, high = sorted(figure.y_range or (0 if figure.log_y else -np.inf, np.inf))
            y = y[np.isfinite(x) & np.isfinite(y)]
            if y.size and y.max() > low and y.min() <= high:
                return True
    return False


def combinations(ends):
    """Every pair in a few dozen rows. A lab with dozens of controls gets random rows instead."""
    if len(ends) > 20:
        choose = random.Random(0).choice
        return [[choose(each) for each in ends] for _ in range(60)]
    return AllPairs(ends) if len(ends) > 2 else product(*ends)


@pytest.mark.parametrize("name", [*contents.lab_slugs(), *PICTURES])
def test_extreme_settings_give_a_picture_or_an_explanation(name):
    lab = lab_of(name)
    names, ends = [c.name for c in lab.controls], [extremes(c) for c in lab.controls]
    for row in combinations(ends):
        check_a_view(lab, lab.settings(**dict(zip(names, row, strict=True))))


@pytest.mark.parametrize("name", [*contents.lab_slugs(), *PICTURES])
@settings(max_examples=25)
@given(data=st.data())
def test_so_do_any_settings_and_any_drag(name, data):
    lab = lab_of(name)
    chosen = data.draw(st.fixed_dictionaries({c.name: values(c) for c in lab.controls}))
    chosen = lab.settings(**chosen)
    for handle in [*lab.drags, "edits"]:
        if data.draw(st.booleans()):
            gesture = {"handle": handle, "x": data.draw(PLACES), "y": data.draw(PLACES)}
            chosen = lab.settings(**vars(lab.dragged(chosen, gesture)))
    check_a_view(lab, chosen)


def check_a_view(lab, chosen):
    try:
        view = lab.run(chosen)
    except InputError as error:
        pytest.fail(f"the lab should explain this in its own words, in View.warning: {error}")
    pack(view.spec())
    assert view.caption or view.warning
    assert not {"nan", "inf"} & set(f"{view.caption} {view.warning}".replace(".", " ").split())
    assert len({len(column) for column in view.data.values()}) <= 1
    for figure in (panel for panel in view.panels if isinstance(panel, Figure)):
        assert figure.summary
        assert {handle["name"] for handle in figure.spec()["handles"]} <= lab.drags.keys()
        assert draws_something(figure), f"{figure.title} is empty; show a Note instead"
        for trace in figure.traces:
            if trace.get("play"):
                frames = [len(trace[k]) for k in ("x", "y", "ellipse") if k in trace]
                assert max(frames) >= len(view.playback.times)


@pytest.mark.parametrize("slug", ["home", *course.SLUGS])
def test_at_most_five_controls_show_at_first(slug):
    lab = course.lab(slug)
    choices = {c.name: c.options for c in lab.controls if isinstance(c, Choice)}
    for picked in product(*choices.values()):
        chosen = lab.settings(**dict(zip(choices, picked, strict=True)))
        assert sum(c.shown(chosen) and not c.more for c in lab.controls) <= 5


def fingerprint(name):
    """The packed text names each array by its contents."""
    return hashlib.sha256(pack(lab_of(name).view().spec()).text).hexdigest()


def test_a_lab_is_a_pure_function_of_its_settings():
    """Against a new process, which has no cached result and takes the labs in the other order."""
    names = [*contents.lab_slugs(), *PICTURES]
    for slug in course.SLUGS:
        for preset in course.lesson(slug).presets.values():
            course.lab(slug).view(**preset.settings)
    here = {name: fingerprint(name) for name in names}
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as apart:
        there = dict(zip(names[::-1], apart.map(fingerprint, names[::-1]), strict=True))
    assert here == there


@pytest.mark.parametrize("slug", ["forgetting", "closed-loop", "dynamic-models"])
def test_no_move_in_the_heaviest_labs_sends_too_much(slug):
    """benchmarks/moves.py measures every lab, and also starts from other settings."""
    assert 10 < max(moves.kilobytes(course.lab(slug), {}).values()) <= moves.MOST_KILOBYTES


def test_noise_that_is_lost_in_round_off_has_no_jitter_figure():
    lab = course.lab("projection")
    check_a_view(lab, lab.settings(noise=5e-324, angle=0))


@every_lab
def test_control_names_are_distinct_and_leave_the_page_its_own_keys(slug):
    names = [control.name for control in course.lab(slug).controls] + [
        "at",
        "tab",
        "present",
        "slide",
        "view",
        "figure",
    ]
    assert len(set(names)) == len(names)
