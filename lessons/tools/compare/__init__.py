"""The bench on which any estimators run on the same data."""

import tomllib
from pathlib import Path

from lessons.kit.lesson import read_presets

_TEXT = Path(__file__).with_name("presets.toml").read_text(encoding="utf-8")
PRESETS = read_presets(tomllib.loads(_TEXT)["preset"])
