"""What the browser needs to draw a lab, and the lab's run as a file."""

import csv
import io
import logging
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lessons import course
from lessons.kit import Lab
from lessons.kit.lab.controls import read_settings
from lessons.kit.lab.sound import RATE, audible
from rid_core import InputError
from rid_core.loops import has_compiler

from . import Answer, Request, contents, failure, part

_UNCOMPILED = (
    "Numba is not installed on the server, so the estimators run as plain Python, and a move can "
    "take seconds. The results are the same."
)


def view(request: Request) -> Answer:
    found = shown(_lab(request), part(request, "address"), request.get("gestures"))
    return found | {"downloads": {"Data as CSV": "lab-data"} if found.get("has_data") else {}}


def figure(request: Request) -> Answer:
    slug, name = request.get("lesson"), str(request.get("figure"))
    if slug not in course.SLUGS or name not in course.lesson(slug).figures:
        raise InputError("There is no such figure. Reload the page.")
    return shown(
        course.lesson(slug).figures[name], part(request, "address"), request.get("gestures")
    )


def data(request: Request) -> Answer:
    lab = _lab(request)
    columns = lab.run(read_settings(lab.controls, part(request, "address"))[0]).data
    if not columns:
        raise InputError("At these settings the lab has no data to save.")
    # The byte-order mark is what makes Excel read the names as UTF-8.
    content = "\ufeff".encode() + as_csv(columns, header=True)
    return {"name": f"{request['lab']}.csv", "type": "text/csv", "content": content}


def as_csv(columns: Mapping[str, ArrayLike], header: bool) -> bytes:
    out = io.StringIO()
    csv.writer(out, quoting=csv.QUOTE_ALL, lineterminator="\n").writerows([columns] * header)
    rows = zip(*(np.asarray(column).tolist() for column in columns.values()), strict=True)
    csv.writer(out, lineterminator="\n").writerows([x if x == x else "" for x in r] for r in rows)
    return out.getvalue().encode()


def sound(request: Request) -> Answer:
    lab, name = _lab(request), str(request.get("sound"))
    sounds = lab.run(read_settings(lab.controls, part(request, "address"))[0]).sounds
    if name not in sounds:
        raise InputError("At these settings the lab has no such sound.")
    return {"samples": audible(sounds)[name], "rate": RATE}


def shown(lab: Lab, address: Mapping[str, Any], gestures: Any = None) -> Answer:
    settings, notices = read_settings(lab.controls, address)
    for gesture in gestures[:200] if isinstance(gestures, list) else ():
        try:
            settings = lab.dragged(settings, gesture if isinstance(gesture, Mapping) else {})
        except ValueError as error:
            notices.append(str(error))
    found = {
        "controls": [control.spec() for control in lab.controls],
        "settings": vars(settings),
        "notices": notices,
    }
    try:
        result = lab.run(settings)
    except InputError as error:
        return found | {"problem": f"There is no picture for these settings: {error}"}
    except Exception:
        logging.getLogger(__name__).exception("A lab failed at %s", settings)
        return found | failure("The lab failed at these settings. The fault is ours.")
    spec = result.spec()
    if not has_compiler():
        spec["remarks"].append(_UNCOMPILED)
    return found | {"view": spec, "has_data": bool(result.data)}


def rehearse(slug: str, presets: bool = False) -> None:
    """Run a lab, which compiles its loops or loads them from the cache."""
    course.lab(slug).view()
    if slug in course.SLUGS:
        lesson = course.lesson(slug)
        for each in lesson.figures.values():
            each.view()
        for preset in lesson.presets.values() if presets else ():
            lesson.lab.view(**preset.settings)


def _lab(request: Request) -> Lab:
    if request.get("lab") not in contents.lab_slugs():
        raise InputError("There is no such lab.")
    if request["lab"] == "workshop" and "rule" in request:
        from lessons.tools.workshop.lab import race
        from lessons.tools.workshop.roles import asked_rule

        return race(*asked_rule(request))
    return course.lab(request["lab"])
