"""Reading a visitor's table, modelling it, and the files that can be taken home.

A request names an ``example``, or a ``file`` that the browser has sent. Whoever received it adds
``held``, with a secret ``token``. If this process does not have that table, the answer is
``missing``, and the request must come again with more in ``held``: the file's ``content``, or what
an earlier answer gave as ``parsed``. So any process can answer any visitor, and a slider move
seldom has to carry the table.
"""

import io
import logging
import pickle
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import wraps
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

import rid_core as rid
from lessons import datasets
from lessons.kit.lab.controls import read_settings
from lessons.tools.workshop import own_file
from lessons.tools.your_data import estimation, exports
from lessons.tools.your_data.analysis import Analysis
from lessons.tools.your_data.workbench import Workbench
from rid_core.tables.naming import has_pandas, row_count

from . import PROGRESS, Answer, Request, failure, labs, memory, part, sources
from .markup import render

_DOWNLOADS = {"Trace as CSV": "model-trace", "Python script": "model-script"}
_PASTED = "pasted.txt"
"""The name under which source.js sends what is in its box."""


@dataclass(frozen=True)
class _Table:
    bench: Workbench
    sheets: list[str]
    example: datasets.Dataset | None


def _with_table(function: Callable[[Request, _Table], Answer]) -> Callable[[Request], Answer]:
    @wraps(function)
    def answer(request: Request) -> Answer:
        held, options = part(request, "held"), sources.options(request)
        example = datasets.ALL.get(str(request.get("example")))
        key = example.name if example else held.get("token"), repr(options)
        if table := memory.recall(key):
            return function(request, table)
        fresh: Answer = {}
        if "parsed" in held and not example:
            arguments, sheets = pickle.loads(held["parsed"])
        elif example or "content" in held:
            content = example.path.read_bytes() if example else b"".join(held["content"])
            name = example.path.name if example else str(part(request, "file").get("name"))[:255]
            sheets = _sheet_names(content)
            try:
                unsaved = content if example or name == _PASTED else b""
                read = rid.read_table(content, **options)
                arguments = read, name, options, example.name if example else "", unsaved
            except Exception as error:
                return _unread(error) | {"sheets": sheets}
            if not example:
                fresh["parsed"] = pickle.dumps((arguments, sheets), pickle.HIGHEST_PROTOCOL)
        else:
            return {"missing": True} | failure(
                "The server no longer has the file. Choose it again."
            )
        memory.keep(key, table := _Table(Workbench(*arguments), sheets, example))
        return function(request, table) | fresh

    return answer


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


@_with_table
def reading(_request: Request, table: _Table) -> Answer:
    head = {name: _first_cells(table.bench.table[name]) for name in list(table.bench.table)[:30]}
    html = render(
        "reading.html",
        filename=table.bench.filename,
        example=table.example,
        table=table.bench.table,
        names=list(head),
        cells=zip(*head.values(), strict=True),
        rows=row_count(table.bench.table),
        separators=sources.SEPARATORS,
        decimals=sources.DECIMALS,
    )
    return {"html": html, "sheets": table.sheets}


def _first_cells(column: Any) -> list[str]:
    values = np.asarray(column[:4])
    if values.dtype.kind in "mM":
        values = values.astype(f"{values.dtype.kind}8[us]")
    return [f"{v:.10g}" if isinstance(v, float) else str(v)[:40] for v in values.tolist()]


def _address(request: Request, table: _Table) -> Mapping[str, Any]:
    return table.bench.applicable(part(request, "address"), part(request, "earlier"))


@_with_table
def model(request: Request, table: _Table) -> Answer:
    address = _address(request, table)
    return labs.shown(table.bench.lab(PROGRESS.get()), address) | {"downloads": _DOWNLOADS}


@_with_table
def race(request: Request, table: _Table) -> Answer:
    lab = own_file.race(str(request.get("rule", "")), table.bench)
    return labs.shown(lab, _address(request, table)) | {"downloads": {}}


@_with_table
def script(request: Request, table: _Table) -> Answer:
    content = exports.script(table.bench, _analysis(request, table)).encode()
    return {"name": "identify.py", "type": "text/x-python", "content": content}


@_with_table
def trace(request: Request, table: _Table) -> Answer:
    """One ``part`` of it, so that a slow download holds on to no process."""
    wanted = request.get("part", 0)
    if type(wanted) is not int or wanted < 0:
        raise rid.InputError("A part is a whole number.")
    key = table.bench, repr(part(request, "address"))
    following, rest = memory.recall(key) or (wanted + 1, iter(()))
    if following > wanted:
        following, rest = 0, exports.trace_columns(_analysis(request, table))
    columns = list(islice(rest, wanted - following, wanted - following + 1))
    memory.keep(key, (wanted + 1, rest))
    content = b"".join(csv_pieces(columns, header=not wanted))
    return {"name": "trace.csv", "type": "text/csv", "content": content, "more": bool(columns)}


def csv_pieces(pieces: Iterable[Mapping[str, ArrayLike]], header: bool = True) -> Iterator[bytes]:
    """The byte-order mark is what makes Excel read the names as UTF-8."""
    yield "\ufeff".encode() * header
    for i, columns in enumerate(pieces):
        yield (_by_arrow if has_pandas() else labs.as_csv)(columns, header and not i)


def _by_arrow(columns: Mapping[str, ArrayLike], header: bool) -> bytes:
    """Many times as fast as Python's own writer."""
    import pyarrow as pa
    from pyarrow import csv

    table = pa.table({k: pa.array(np.asarray(v), from_pandas=True) for k, v in columns.items()})
    csv.write_csv(table, out := io.BytesIO(), csv.WriteOptions(include_header=header))
    return out.getvalue()


def _analysis(request: Request, table: _Table) -> Analysis:
    bench = table.bench
    analysis = bench.analysis(read_settings(bench.controls, part(request, "address"))[0])
    next(estimation.pieces(analysis.signals, analysis.structure, analysis.estimator, 1))  # fail now
    return analysis
