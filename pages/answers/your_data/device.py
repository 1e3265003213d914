"""The online estimator for a device: as C, and as an Arduino sketch."""

from lessons.tools.your_data import device

from .. import Answer, Request
from .downloads import requested_analysis
from .tables import Table, with_table


@with_table
def c_code(request: Request, table: Table) -> Answer:
    text = device.c_header(requested_analysis(request, table), table.bench.filename)
    return {"name": "arx.h", "type": "text/plain", "content": text.encode()}


@with_table
def sketch(request: Request, table: Table) -> Answer:
    text = device.sketch(requested_analysis(request, table), table.bench.filename)
    return {"name": "arx_sketch.ino", "type": "text/plain", "content": text.encode()}
