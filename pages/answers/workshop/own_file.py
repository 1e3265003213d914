"""The race of a typed rule on a visitor's own file."""

from lessons.tools.workshop import own_file

from .. import Answer, Request, labs
from ..your_data.tables import Table, applicable_address, with_table


@with_table
def race(request: Request, table: Table) -> Answer:
    lab = own_file.race(str(request.get("rule", "")), table.bench)
    return labs.shown(lab, applicable_address(request, table)) | {"downloads": {}}
