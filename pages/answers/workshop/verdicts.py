"""The checker's verdict on a typed rule, as HTML."""

from lessons.tools.workshop.lab import sheet
from lessons.tools.workshop.roles import asked_rule
from rid_core.rules.recognising.recognising import recognise
from rid_core.symbolic.toolkit import printing

from .. import Answer, Request
from ..latex import name_latex, worked_out
from ..markup import render


def recognised(request: Request) -> Answer:
    """Whether the workshop's rule is a method of the course."""
    rule = sheet(*asked_rule(request)).rule()
    found = recognise(rule)
    roles = {
        name_latex(key): printing.latex(node)
        for key, node in (found.roles if found else {}).items()
        if node.value != key and key not in ("theta_hat", "phi", "y", "t")
    }
    context = {
        "roles": roles,
        "built": rule._plan.row,
        "printing": printing,
        "worked_out": worked_out,
    }
    squares = [
        rule._plan.reading.name(key).latex()
        for key, value in rule._plan.inputs.items()
        if not value.thin and key in rule._plan.reading.inputs
    ]
    return {
        "html": str(render("workshop/recognised.html", found=found, squares=squares, **context))
    }
