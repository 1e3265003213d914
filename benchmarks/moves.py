"""How many bytes one move of a control sends: python -m benchmarks.moves [slug ...]"""

import sys
import warnings
from collections.abc import Iterator, Mapping
from typing import Any

from lessons import course
from lessons.kit import Choice, Lab, Slider
from pages.answers import contents
from pages.answers.labs import shown
from pages.answers.packing import pack
from pages.server.channel import frame

from .report import Report

MOST_KILOBYTES = 30


def moves(lab: Lab, start: Mapping[str, Any]) -> Iterator[dict[str, Any]]:
    """Each slider that shows goes to its two ends, and each choice to every option."""
    for control in lab.controls:
        if not control.shown(lab.settings(**start)):
            continue
        if isinstance(control, Slider):
            yield from ({control.name: end} for end in (control.low, control.high))
        elif isinstance(control, Choice):
            yield from ({control.name: option} for option in control.options)


def kilobytes(lab: Lab, start: Mapping[str, Any]) -> dict[str, float]:
    """What the server sends for each move from these settings."""
    known = pack(shown(lab, start)).pieces
    header = {"lane": 0, "id": 0}
    return {
        str(move): len(frame(header, pack(shown(lab, {**start, **move})), known)) / 1e3
        for move in moves(lab, start)
    }


def main(slugs: list[str]) -> None:
    report = Report()
    warnings.simplefilter("ignore")  # Some of these settings make an estimator diverge.
    for slug in slugs:
        lab = course.lab(slug)
        highest = {each.name: each.high for each in lab.controls if isinstance(each, Slider)}
        presets = course.lesson(slug).presets.values() if slug in course.SLUGS else ()
        size, move = max(
            (size, move)
            for start in ({}, highest, *(preset.settings for preset in presets))
            for move, size in kilobytes(lab, start).items()
        )
        report.figure(f"{slug}: kB for the heaviest move, {move}", size, most=MOST_KILOBYTES)
    report.finish()


if __name__ == "__main__":
    main(sys.argv[1:] or contents.lab_slugs())
