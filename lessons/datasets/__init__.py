"""The measured data that ship with the course, each with its credit."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from ..kit import Array


@dataclass(frozen=True)
class Dataset:
    name: str
    title: str
    credit: str
    sample_time: float | None = None
    """In seconds, for a file with no clock."""

    @property
    def path(self) -> Path:
        return Path(__file__).with_name(f"{self.name}.csv")

    def content(self) -> bytes:
        return self.path.read_bytes()

    def __getitem__(self, column: str) -> Array:
        return _columns(self.path)[column]


@cache
def _columns(path: Path) -> dict[str, Array]:
    table = np.genfromtxt(path, delimiter=",", names=True, encoding="utf-8")
    columns = {name: table[name].copy() for name in table.dtype.names or ()}
    for column in columns.values():
        column.flags.writeable = False
    return columns


NILE = Dataset(
    "nile",
    "The Nile at Aswan",
    "Annual flow of the Nile at Aswan, 1871–1970, in 10⁸ m³, as analysed by G. W. Cobb (1978).",
)
CO2 = Dataset(
    "co2",
    "CO₂ at Mauna Loa",
    "CO₂ at Mauna Loa, 1958–2001, in ppm: monthly means of the weekly values measured by "
    "C. D. Keeling and T. P. Whorf, Scripps Institution of Oceanography.",
)
SUNSPOTS = Dataset(
    "sunspots",
    "Sunspots",
    "Yearly sunspot numbers, 1700–2008, from the US National Geophysical Data Center.",
)
LONGLEY = Dataset(
    "longley",
    "Longley's employment data",
    "US employment and six economic series, 1947–1962, compiled by J. W. Longley (1967).",
)
GAS_FURNACE = Dataset(
    "gas_furnace",
    "The Box–Jenkins gas furnace",
    "Gas feed rate and outlet CO₂ (%) of a furnace, every 9 s: series J of G. E. P. Box and "
    "G. M. Jenkins, Time Series Analysis (1970).",
    sample_time=9.0,
)
ALL = {dataset.name: dataset for dataset in (GAS_FURNACE, NILE, CO2, SUNSPOTS, LONGLEY)}
