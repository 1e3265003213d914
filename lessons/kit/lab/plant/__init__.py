"""A plant that the user types, as G(s) or as A and B. The text is parsed, and never evaluated."""

from .fields import OWN_SYSTEMS, PLANT_CONTROLS, own_plant, refusal
from .plants import Plant, PlantError

__all__ = ["OWN_SYSTEMS", "PLANT_CONTROLS", "Plant", "PlantError", "own_plant", "refusal"]
