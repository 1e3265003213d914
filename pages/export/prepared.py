"""The requests that a page makes as it opens, with their answers. prepared.js reads them."""

import gzip
import json
from collections.abc import Iterator

from lessons import course, datasets
from lessons.tools.workshop.lab import FIRST

from ..answers import Request, answer
from ..answers.packing import pack
from ..answers.texts import gallery
from ..wasm.bundles import bundle
from . import ExportError


def answers_for(slug: str) -> bytes:
    files: dict[str, bytes] = {}
    for request in _requests(slug):
        if "problem" in (found := answer(request)):
            raise ExportError(f"the page {slug} has a fault: {found['problem']}")
        packed = pack(found)
        files |= {json.dumps(request): packed.text, **packed.pieces}
    return gzip.compress(bundle(files), mtime=0)


def _requests(slug: str) -> Iterator[Request]:
    yield {"ask": "page", "page": slug}
    if slug == "workshop":
        yield from ({"ask": ask, "rule": FIRST} for ask in ("rule", "rule-verdict"))
        yield {"ask": "lab", "lab": slug, "rule": FIRST}
    elif slug in course.LAB_SLUGS:
        yield {"ask": "lab", "lab": slug}
    if slug in (*course.SLUGS, "checker"):
        yield {"ask": "text", "page": slug}
    for name in course.lesson(slug).figures if slug in course.SLUGS else ():
        yield {"ask": "figure", "lesson": slug, "figure": name}
    if slug == "checker":
        yield {"ask": "check", **gallery()[0]["address"]}
    if slug == "search":
        yield {"ask": "search"}
    if slug == "your-data":
        yield from (
            {"ask": ask, "example": datasets.GAS_FURNACE.name} for ask in ("table", "model")
        )
