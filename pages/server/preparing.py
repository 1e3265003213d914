"""What a new worker runs, so that its first student does not wait."""

import gc
from importlib import import_module

from lessons import course


def labs(presets: bool = False) -> None:
    from ..answers.labs import rehearse

    for slug in course.LAB_SLUGS:
        rehearse(slug, presets)
    # What exists now lives as long as the process, so the collector need never look at it again.
    gc.collect()
    gc.freeze()


def algebra() -> None:
    import_module("pages.answers.verdicts")


def files() -> None:
    from ..answers import answer

    answer({"ask": "model", "example": "gas_furnace"})
