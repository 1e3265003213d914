"""The page's online ARX estimator as C, and as an Arduino sketch. See docs/device.md."""

from .refusals import refusal
from .writing import c_header, sketch

__all__ = ["c_header", "refusal", "sketch"]
