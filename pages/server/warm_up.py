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
    from rid_core import DivergenceWarning

    # A lab reports divergence on its page.
    warnings.simplefilter("ignore", DivergenceWarning)
    threading.Thread(target=_warm_up, name="warm-up", daemon=True).start()
    yield


def _warm_up() -> None:
    from pages.answers import labs
    from pages.server import workers

    try:
        workers.LABS.call(labs.rehearse, "home")
        time.sleep(_PAUSE)
        _load_the_course()
        _add_a_lab_worker()
    except Exception:
        logging.getLogger(__name__).exception("The warm-up failed")
    # What exists now lives as long as the server, so the collector need never look at it again.
    gc.collect()
    gc.freeze()


def _load_the_course() -> None:
    from lessons import course
    from pages.answers import article, labs, tables, verdicts
    from pages.server import workers

    for slug in course.LAB_SLUGS:
        # The compiling is done at low priority, and the labs' process finds it in the cache.
        workers.ALGEBRA.call(labs.rehearse, slug)
        workers.LABS.call(labs.rehearse, slug)
    for pool in (workers.ALGEBRA, workers.LABS):  # both mark exercises
        pool.call(verdicts.checked, "A = A", "", {})
    workers.LABS.call(gc.freeze)
    workers.FILES.call(tables.rehearse)
    for lesson in map(course.lesson, course.SLUGS):
        article.body(lesson)
        article.exercises(lesson)


def _add_a_lab_worker() -> None:
    """With only one, quick labs queue behind slow ones. It takes no student until it is warm."""
    from lessons import course
    from pages.answers import labs, verdicts
    from pages.server import workers

    second = workers.Pool(1, niceness=0)
    for slug in course.LAB_SLUGS:
        second.call(labs.rehearse, slug)
    second.call(verdicts.checked, "A = A", "", {})
    second.call(gc.freeze)
    workers.LABS.absorb(second)
