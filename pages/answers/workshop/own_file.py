"""The race of a typed rule on a visitor's own file."""

from lessons.tools.workshop import own_file
from lessons.tools.workshop.roles import asked_rule

from .. import Answer, Request, labs
from ..your_data.tables import Table, applicable_address, with_table


@with_table
def race(request: Request, table: Table) -> Answer:
    text, roles = asked_rule(request)
    lab = own_file.race(text, table.bench, roles)
    return labs.shown(lab, applicable_address(request, table)) | {"downloads": {}}
