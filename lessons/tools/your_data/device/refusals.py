"""Whether the C can do truly what the page does. The page asks at every redraw."""

import numpy as np

import rid_core as rid

from ..analysis import Analysis
from ..structure import Dynamic

_RLS = (rid.RLS, rid.InformationRLS, rid.JosephRLS, rid.SquareRootRLS)
"""These differ only in their round-off."""
_SMALLEST, _LARGEST = 1e-9, 1e10
"""The sizes of a signal whose squares a float can sum, with room to spare."""


def refusal(analysis: Analysis) -> str:
    """A sentence that says what to change, or "" if the analysis can be exported."""
    try:
        structure = analysis.structure
    except rid.InputError as error:
        return str(error)
    signals = analysis.signals
    if type(structure) is not Dynamic or structure.nc:
        return "The C code is for ARX, AR and FIR models. Choose one of these as the structure."
    if type(analysis.estimator) not in _RLS:
        return (
            "The C code runs ordinary RLS, which is not the method that you chose. "
            "Choose “RLS, no prior” or “RLS” as the method."
        )
    if signals.levels is None:
        return (
            "A device cannot know the trend of readings that are still to come. "
            "Remove the means in place of the trends."
        )
    if analysis.failure:
        return analysis.failure
    for values in (signals.y[signals.fitted], *signals.u[signals.fitted].T):
        size = np.fmax.reduce(np.abs(values))
        if not size:
            return "A chosen signal never changes in the fitted rows. Choose other columns or rows."
        if not _SMALLEST <= size <= _LARGEST:
            return (
                f"A signal has the size {size:.0e}, whose square is too near the limits of a "
                "float. Change its unit in your file, so that its size is nearer to 1."
            )
    return ""
