"""How a file was read, with its first rows, as HTML."""

from typing import Any

import numpy as np

from rid_core.tables.naming import row_count

from .. import Answer, Request
from ..markup import render
from . import file_form
from .tables import Table, with_table


@with_table
def preview(_request: Request, table: Table) -> Answer:
    head = {name: _first_cells(table.bench.table[name]) for name in list(table.bench.table)[:30]}
    html = render(
        "your_data/preview.html",
        filename=table.bench.filename,
        example=table.example,
        refusal=table.refusal,
        table=table.bench.table,
        names=list(head),
        cells=zip(*head.values(), strict=True),
        rows=row_count(table.bench.table),
        separators=file_form.SEPARATORS,
        decimals=file_form.DECIMALS,
    )
    return {"html": html, "sheets": table.sheets}


def _first_cells(column: Any) -> list[str]:
    values = np.asarray(column[:4])
    if values.dtype.kind in "mM":
        values = values.astype(f"{values.dtype.kind}8[us]")
    return [f"{v:.10g}" if isinstance(v, float) else str(v)[:40] for v in values.tolist()]
