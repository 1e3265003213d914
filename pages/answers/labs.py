"""What the browser needs to draw a lab. A worker process runs this: no Streamlit."""

import logging
from collections.abc import Mapping
from typing import Any

from lessons import course
from lessons.kit import Lab
from lessons.kit.controls import read_settings
from rid_core import InputError


def course_answer(slug: str, address: Mapping[str, Any]) -> dict[str, Any]:
    data = answer(course.lab(slug), address)
    return data | {
        "downloads": {"Data as CSV": f"rid/data/{slug}.csv"} if data.get("has_data") else {}
    }


def course_data(slug: str, address: Mapping[str, Any]) -> Mapping[str, Any]:
    """The columns of the lab's CSV file, if it has one at these settings."""
    lab = course.lab(slug)
    try:
        return lab.run(read_settings(lab.controls, address)[0]).data
    except InputError:
        return {}


def answer(lab: Lab, address: Mapping[str, Any]) -> dict[str, Any]:
    settings, notices = read_settings(lab.controls, address)
    data = {
        "controls": [control.spec() for control in lab.controls],
        "address": {name: str(address[name]) for name in vars(settings) if name in address},
        "settings": vars(settings),
        "notices": notices,
    }
    try:
        view = lab.run(settings)
        return data | {"view": view.spec(), "has_data": bool(view.data)}
    except InputError as error:
        return data | {"problem": f"There is no picture for these settings: {error}"}
    except Exception:
        logging.getLogger(__name__).exception("A lab failed at %s", settings)
        problem = "The lab failed at these settings. The fault is ours; the server's log has it."
        return data | {"problem": problem}


def rehearse(slug: str) -> None:
    """Run a lab at each of its presets, which compiles its loops or loads them from the cache."""
    presets = course.lesson(slug).presets.values() if slug in course.SLUGS else ()
    for settings in ({}, *(preset.settings for preset in presets)):
        course.lab(slug).view(**settings)
