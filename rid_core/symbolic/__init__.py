"""Machine-checked matrix identities. The names below are public; the modules are not."""

from .proposal import propose_shapes
from .verdicts import Counterexample, Verdict, check

__all__ = ["Counterexample", "Verdict", "check", "propose_shapes"]
