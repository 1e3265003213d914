"""Which process answers a request, and the answers that are kept because a class asks alike."""

import asyncio
import json
import logging

import streamlit as st
from cachetools import LRUCache

from .. import answers
from . import preparing
from .network import network_address
from .pool import DeadlineError, Pool
from .uploads import Upload
from .worker import Outcome, Progress, WorkerError, outcome

LABS = Pool(1, deadline=60, niceness=0, keep=2, prepare=preparing.labs)
"""The warm-up adds a second process, once the loops are compiled."""
ALGEBRA = Pool(2, deadline=120, keep=1, prepare=preparing.algebra)
FILES = Pool(3, deadline=300, prepare=preparing.files)

_POOLS = {"labs": LABS, "algebra": ALGEBRA, "files": FILES}
_TOO_LONG = "This took too long, so it was stopped. What you entered is kept."

_cache: LRUCache[str, Outcome] = LRUCache(24 * 2**20, lambda kept: kept.packed.size + 2000)
_texts: dict[str, Outcome] = {}
"""Apart from the rest, because each takes seconds of proofs."""
_running: dict[str, asyncio.Task[Outcome]] = {}


async def dispatch(
    request: answers.Request, upload: Upload | None = None, progress: Progress = lambda _: True
) -> Outcome | None:
    """None if ``progress`` abandoned the work."""
    ask, held = str(request.get("ask")), {}
    handler = answers.handlers().get(ask)
    pool = _POOLS[handler.worker] if handler else LABS
    if pool is FILES:
        return await _about_a_table(request, upload, progress)
    if handler and handler.shared:
        return await _shared(
            pool, {"ask": ask, "page": request.get("page")} if ask == "text" else request
        )
    if ask == "join":
        held = {"listening": st.get_option("server.address"), "network": network_address()}
    return await _from(pool, {**request, "held": held})


def forget() -> None:
    """After an edit to the course."""
    for pool in _POOLS.values():
        pool.renew()
    for store in (_cache, _texts, _running):
        store.clear()


async def _shared(pool: Pool, request: answers.Request) -> Outcome:
    key = json.dumps(request, sort_keys=True)
    if found := _texts.get(key) or _cache.get(key):
        return found
    if key not in _running:
        _running[key] = asyncio.create_task(_work_out(pool, key, request))
    return await asyncio.shield(_running[key])


async def _work_out(pool: Pool, key: str, request: answers.Request) -> Outcome:
    is_text = request["ask"] == "text"
    found = await _from(pool, request)
    if _running.get(key) is asyncio.current_task():
        del _running[key]
        if not found.failed and len(key) < 2000 and found.packed.size < 2**21:
            whole = is_text and found.packed.text.startswith(b'{"html"')
            (_texts if whole else _cache)[key] = found
    return found


async def _about_a_table(
    request: answers.Request, upload: Upload | None, progress: Progress
) -> Outcome | None:
    if upload is None or not upload.is_named_in(request):
        return await _from(FILES, {**request, "held": {}}, progress)
    found = await _from(FILES, {**request, "held": {"token": upload.token}}, progress)
    if found and found.missing:
        found = await _from(FILES, {**request, "held": upload.held_for(request)}, progress)
    if found and found.parsed:
        upload.remember(request, found.parsed)
    return found


async def _from(
    pool: Pool, request: answers.Request, progress: Progress = lambda _: True
) -> Outcome:
    try:
        return await pool.call(outcome, request, progress=progress)
    except WorkerError as error:
        logging.getLogger(__name__).error("A worker gave no %s: %s", request.get("ask"), error)
        late = isinstance(error, DeadlineError)
        return Outcome.of(answers.failure(_TOO_LONG if late else answers.FAULT))
