"""Files that are made on request: a lab's run as CSV, and a visitor's own trace and script."""

import io
from collections.abc import Iterable, Iterator, Mapping

from numpy.typing import ArrayLike
from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response, StreamingResponse

from . import desks


def lab_data(request: Request) -> Response:
    from lessons import course

    from ..answers import labs
    from . import workers

    slug = request.path_params["slug"]
    if slug not in course.LAB_SLUGS:
        return PlainTextResponse("There is no such lab.", 404)
    data = workers.LABS.call(labs.course_data, slug, dict(request.query_params))
    if not data:
        return PlainTextResponse("At these settings the lab has no data to save.", 404)
    return _attachment(f"{slug}.csv", "text/csv", csv_pieces([data]))


def your_data(request: Request) -> Response:
    """In the server, because a worker would be held for as long as a download was paused."""
    from lessons.kit.controls import read_settings
    from lessons.tools.your_data import exports
    from rid_core import InputError

    from ..answers import tables

    desk, name = desks.find(request), request.path_params["name"]
    if not (desk and desk.packed) or name not in ("trace.csv", "identify.py"):
        return PlainTextResponse("These data are no longer here. Load the file again.", 404)
    bench = tables.unpack(desk.packed)
    try:
        analysis = bench.analysis(read_settings(bench.controls, request.query_params)[0])
        analysis.estimator.start(len(analysis.structure.names))  # fails now, not halfway through
    except InputError as error:
        return PlainTextResponse(str(error), 400)
    if name == "trace.csv":
        return _attachment(name, "text/csv", csv_pieces(exports.trace_columns(analysis)))
    return _attachment(name, "text/x-python", [exports.script(bench, analysis).encode()])


def csv_pieces(pieces: Iterable[Mapping[str, ArrayLike]]) -> Iterator[bytes]:
    """The byte-order mark is what makes Excel read the names as UTF-8."""
    import numpy as np
    import pyarrow as pa
    from pyarrow import csv

    yield "\ufeff".encode()
    for i, columns in enumerate(pieces):
        table = pa.table({k: pa.array(np.asarray(v), from_pandas=True) for k, v in columns.items()})
        csv.write_csv(table, out := io.BytesIO(), csv.WriteOptions(include_header=not i))
        yield out.getvalue()


def _attachment(name: str, kind: str, content: Iterable[bytes]) -> Response:
    headers = {"Content-Disposition": f'attachment; filename="{name}"', "Cache-Control": "no-store"}
    return StreamingResponse(content, media_type=kind, headers=headers)
