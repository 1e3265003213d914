"""The files that a visitor can take home: the fit as a Python script, and its trace as CSV."""

import io
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice

import numpy as np
from numpy.typing import ArrayLike

import rid_core as rid
from lessons.kit.lab.controls import read_settings
from lessons.tools.your_data import estimation, exports
from lessons.tools.your_data.analysis import Analysis
from lessons.tools.your_data.step_model import ORDERS, StepModel
from rid_core.tables.naming import has_pandas

from .. import Answer, Request, labs, part
from . import cache
from .tables import Table, with_table


@with_table
def script(request: Request, table: Table) -> Answer:
    s = read_settings(table.bench.controls, part(request, "address"))[0]
    try:
        found: Analysis | StepModel = requested_analysis(request, table)
    except rid.InputError:
        if s.structure not in ORDERS:
            raise
        found = table.bench.records.step_model(s, ORDERS[s.structure])
    content = exports.script(table.bench, found).encode()
    return {"name": "identify.py", "type": "text/x-python", "content": content}


@with_table
def trace(request: Request, table: Table) -> Answer:
    """One ``part`` of it, so that a slow download holds on to no process."""
    wanted = request.get("part", 0)
    if type(wanted) is not int or wanted < 0:
        raise rid.InputError("A part is a whole number.")
    key = table.bench, repr(part(request, "address"))
    following, rest = cache.recall(key) or (wanted + 1, iter(()))
    if following > wanted:
        following, rest = 0, exports.trace_columns(requested_analysis(request, table))
    columns = list(islice(rest, wanted - following, wanted - following + 1))
    cache.keep(key, (wanted + 1, rest))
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


def requested_analysis(request: Request, table: Table) -> Analysis:
    bench = table.bench
    analysis = bench.analysis(read_settings(bench.controls, part(request, "address"))[0])
    next(estimation.pieces(analysis.signals, analysis.structure, analysis.estimator, 1))  # fail now
    return analysis
