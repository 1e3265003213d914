"""Answers the page's requests, as a server's worker would."""

import json
import warnings
from collections.abc import Callable
from typing import Any

from . import importing
from .bundles import bundle


def start(define: Callable[[str], Any]) -> None:
    """``define`` turns the source of a translated loop into a function."""
    importing.install()
    warnings.simplefilter("ignore")  # the pages show them from the results
    from rid_core import loops

    from .linking import Linker

    loops.use_compiler(Linker(define).link)


def ask(text: str, file: Any, progress: Callable[[float], None]) -> bytes | str:
    """The packed answer as a bundle, or else the name of the bundle that it needs first."""
    from .. import answers
    from ..answers.packing import pack

    request = json.loads(text)
    held: dict[str, Any] = {"token": file.key} if file else {}
    answers.PROGRESS.set(progress)
    try:
        if request.get("ask") == "join":
            from ..answers.joining import NO_SERVER

            held = {"listening": NO_SERVER}
        found = answers.answer(request | {"held": held})
        if found.get("missing") and file:
            found = answers.answer(
                request | {"held": held | {"content": [file.content.to_bytes()]}}
            )
    except importing.Missing as missing:
        return str(missing)
    found.pop("parsed", None)
    packed = pack(found)
    return bundle({"answer": packed.text, **packed.pieces})
