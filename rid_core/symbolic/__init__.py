"""Machine-checked matrix identities. The names below are public; the modules are not."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .proposal import propose_shapes
    from .verdicts import Counterexample, Verdict, check

__all__ = ["Counterexample", "Verdict", "check", "propose_shapes"]


def __getattr__(name: str) -> Any:
    """On first need, so that reading a formula does not wait for SymPy."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(
        import_module(".proposal" if name == "propose_shapes" else ".verdicts", __name__), name
    )
