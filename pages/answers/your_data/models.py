"""The lab that fits a model to a visitor's table."""

from .. import PROGRESS, Answer, Request, labs
from .tables import Table, applicable_address, with_table

_DOWNLOADS = {
    "Trace as CSV": "model-trace",
    "Python script": "model-script",
    "C code": "model-c",
    "Arduino sketch": "model-sketch",
}


@with_table
def model(request: Request, table: Table) -> Answer:
    address = applicable_address(request, table)
    return labs.shown(table.bench.lab(PROGRESS.get()), address) | {"downloads": _DOWNLOADS}
