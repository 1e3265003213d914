"""A request in, data or HTML out. No Streamlit, no sockets and no processes.

A request is a dictionary from the browser, so nothing in it can be trusted. Its ``ask`` picks a
function below. An answer that has a ``problem`` is a sentence for the visitor in place of a result.
"""

import logging
from collections.abc import Callable, Mapping
from contextvars import ContextVar
from importlib import import_module
from typing import Any

from rid_core import InputError

Request = Mapping[str, Any]
Answer = dict[str, Any]

FAULT = "This could not be worked out. The fault is ours, and what you entered is kept."
PROGRESS: ContextVar[Callable[[float], None]] = ContextVar("progress", default=lambda _: None)
"""Long work calls this with the fraction that is done. It may raise, to end the work."""

# By name, so that a process imports only what it is asked for.
_FUNCTIONS = {
    "page": "texts.page",
    "text": "texts.text",
    "lab": "labs.view",
    "figure": "labs.figure",
    "notebook": "notebooks.notebook",
    "search": "search.results",
    "sound": "labs.sound",
    "lab-data": "labs.data",
    "check": "verdicts.check",
    "mark": "verdicts.mark",
    "rule": "workshop.reading",
    "rule-code": "workshop.code",
    "rule-verdict": "verdicts.recognised",
    "challenge": "workshop.challenge",
    "race": "tables.race",
    "table": "tables.reading",
    "model": "tables.model",
    "model-script": "tables.script",
    "model-trace": "tables.trace",
    "join": "joining.join",
}


def answer(request: Request) -> Answer:
    try:
        if (found := _FUNCTIONS.get(str(request.get("ask")))) is None:
            raise InputError("The server does not know this request. Reload the page.")
        module, function = found.split(".")
        return getattr(import_module(f"{__name__}.{module}"), function)(request)
    except InputError as error:
        return {"problem": str(error)}
    except Exception:
        logging.getLogger(__name__).exception("A request for %s failed", request.get("ask"))
        return failure()


def failure(problem: str = FAULT) -> Answer:
    """Unlike a refusal, it says nothing about the request, and so is never cached."""
    return {"problem": problem, "failed": True}


def part(request: Request, name: str) -> Mapping[str, Any]:
    """A dictionary inside a request, or an empty one."""
    found = request.get(name)
    return found if isinstance(found, Mapping) else {}
