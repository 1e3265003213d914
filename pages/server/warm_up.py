"""Compile the loops and check the proofs in the background, before anyone asks for them."""

import gc
import logging
import threading
import time
import warnings
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

_PAUSE = 6.0
"""Seconds left to the first visitor, whose page would otherwise queue behind the other lessons."""


@asynccontextmanager
async def lifespan(_app: object) -> AsyncIterator[None]:
    from starlette.formparsers import MultiPartParser

    from rid_core import DivergenceWarning
    from rid_core.tables.limits import MAX_BYTES

    # Beyond this size, an upload would pass through a temporary file on its way in.
    MultiPartParser.spool_max_size = 2 * MAX_BYTES
    # A lab reports divergence on its page.
    warnings.simplefilter("ignore", DivergenceWarning)
    threading.Thread(target=_warm_up, name="warm-up", daemon=True).start()
    yield


def _warm_up() -> None:
    from lessons import course
    from lessons.home.lab import LAB
    from pages import article

    LAB.view()
    gc.freeze()
    time.sleep(_PAUSE)
    for slug in course.SLUGS:
        try:
            lesson = course.lesson(slug)
            for settings in ({}, *(preset.settings for preset in lesson.presets.values())):
                lesson.lab.view(**settings)
            article.body(lesson)
        except Exception:
            logging.getLogger(__name__).exception("The lesson %s cannot be loaded", slug)
    # What exists now lives as long as the server, so the collector need never look at it again.
    gc.collect()
    gc.freeze()
