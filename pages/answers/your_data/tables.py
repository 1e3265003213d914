"""The table that a request is about: found in the cache, or else read from its file.

A request names an ``example``, or a ``file`` that the browser has sent. Whoever received it adds
``held``, with a secret ``token``. If this process does not have that table, the answer is
``missing``, and the request must come again with more in ``held``: the file's ``content``, or what
an earlier answer gave as ``parsed``. So any process can answer any visitor, and a slider move
seldom has to carry the table.

A second file, for validation, travels at the end of the same ``file``. ``second`` then has its
``name``, and the byte at which it starts.
"""

import logging
import pickle
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import wraps
from typing import Any

import rid_core as rid
from lessons import datasets
from lessons.own.data import DataFile
from lessons.tools.your_data.workbench import Workbench
from rid_core.tables.naming import has_pandas

from .. import Answer, Request, failure, part
from . import cache, file_form

_PASTED = "pasted.txt"
"""The name under which source.js sends what is in its box."""


@dataclass(frozen=True)
class Table:
    bench: Workbench
    sheets: list[str]
    example: datasets.Dataset | DataFile | None
    refusal: str = ""
    """Why the second file was not read."""


def with_table(function: Callable[[Request, Table], Answer]) -> Callable[[Request], Answer]:
    @wraps(function)
    def answer(request: Request) -> Answer:
        held, options = part(request, "held"), file_form.options(request)
        example = file_form.examples().get(str(request.get("example")))
        private = not example or bool(part(request, "second"))
        key = example and example.name, private and held.get("token"), repr(options)
        if table := cache.recall(key):
            return function(request, table)
        fresh: Answer = {}
        if "parsed" in held and private:
            arguments, sheets, refusal = pickle.loads(held["parsed"])
        elif not private or "content" in held:
            own, other = _split(request, b"".join(held["content"]) if private else b"")
            content = example.content() if example else own
            name = example.path.name if example else str(part(request, "file").get("name"))[:255]
            sheets = _sheet_names(content)
            try:
                read = rid.read_table(content, **options)
            except Exception as error:
                return _unread(error) | {"sheets": sheets}
            # A course's file can be downloaded, and may be large or not be text.
            shipped = isinstance(example, datasets.Dataset)
            unsaved = content if shipped or (name == _PASTED and not example) else b""
            second, refusal = _second_table(request, other, options)
            arguments = read, name, options, example.name if example else "", unsaved, second
            if private:
                fresh["parsed"] = pickle.dumps(
                    (arguments, sheets, refusal), pickle.HIGHEST_PROTOCOL
                )
        else:
            return {"missing": True} | failure(
                "The server no longer has the file. Choose it again."
            )
        cache.keep(key, table := Table(Workbench(*arguments), sheets, example, refusal))
        return function(request, table) | fresh

    return answer


def applicable_address(request: Request, table: Table) -> Mapping[str, Any]:
    return table.bench.applicable(*(part(request, key) for key in ("address", "earlier", "link")))


def _split(request: Request, content: bytes) -> tuple[bytes, bytes]:
    start = part(request, "second").get("start", len(content))
    if type(start) is not int or not 0 <= start <= len(content):
        raise rid.InputError("The second file did not arrive whole. Choose it again.")
    return content[:start], content[start:]


def _second_table(
    request: Request, content: bytes, options: Mapping[str, Any]
) -> tuple[tuple[Any, str] | None, str]:
    """The table with its file's name, or why there is none. The first file stays in use."""
    if not (second := part(request, "second")):
        return None, ""
    name = str(second.get("name"))[:255]
    try:
        return (rid.read_table(content, **options), name), ""
    except Exception as error:
        return None, f"The second file, {name}, was not read. {_unread(error)['problem']}"


def _sheet_names(content: bytes) -> list[str]:
    if not has_pandas():
        return []
    from rid_core.tables.binary import workbook

    return workbook.sheet_names(content)


def _unread(error: Exception) -> Answer:
    if isinstance(error, rid.InputError):
        return {"problem": str(error)}
    logging.getLogger(__name__).error("A file could not be read", exc_info=error)
    return failure("The reader failed on it. The fault is ours; saving it as plain CSV may help.")
