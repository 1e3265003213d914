"""Machine-checked matrix identities. The names below are public; the modules are not.

A formula passes through the folders in this order. ``syntax`` reads it, and ``problem`` gives it
shapes. ``refute`` looks for numbers at which it is false, and ``prove`` for a proof at every size.
``verdicts`` joins the two results. The course's own pages use all this through ``toolkit``.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .problem.proposal import propose_shapes
    from .verdicts import Counterexample, Verdict, check

__all__ = ["Counterexample", "Verdict", "check", "propose_shapes"]


def __getattr__(name: str) -> Any:
    """On first need, so that reading a formula does not wait for SymPy."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    module = ".problem.proposal" if name == "propose_shapes" else ".verdicts"
    return getattr(import_module(module, __name__), name)
