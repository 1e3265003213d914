"""The numerics of RID Lab: recursive estimators, dynamic models, control and measurement files.

The names in ``__all__`` are public, and so is the checker, ``rid_core.symbolic``. ``RLS`` is a good
place to start. In the docstrings, N is the number of samples and n the number of parameters. An
argument that cannot be used raises ``InputError``.
"""

from typing import TYPE_CHECKING, Any

from . import diagnostics, records, regressors, repeated, scenarios
from .batch import Fit, least_squares
from .dynamic.feedback import ClosedLoop, Controller, closed_loop
from .dynamic.lags import Regression, arx, arx_many
from .dynamic.model import Model
from .dynamic.placement import pole_placement
from .dynamic.signals import input_signal
from .errors import AccuracyWarning, DivergenceWarning, InputError
from .estimators.base.estimator import Estimator
from .estimators.base.results import Runs, State, Trace
from .estimators.directional import DirectionalRLS
from .estimators.extended import ELS
from .estimators.gradient import LMS, Kaczmarz, Projection, StochasticApproximation
from .estimators.information import InformationRLS
from .estimators.instrumental import RIV
from .estimators.joseph import JosephRLS
from .estimators.kalman import Kalman
from .estimators.prediction_error import RPEM
from .estimators.rls import RLS
from .estimators.sliding_window import SlidingWindowLS
from .estimators.square_root import SquareRootRLS
from .estimators.state_space import StateKalman
from .mean import recursive_mean
from .process.fit import ProcessFit, fit_process
from .regulator import Regulator, lqr
from .tables.reading import read_table

if TYPE_CHECKING:
    from .rules.rule import Rule

__all__ = [
    "ELS",
    "LMS",
    "RIV",
    "RLS",
    "RPEM",
    "AccuracyWarning",
    "ClosedLoop",
    "Controller",
    "DirectionalRLS",
    "DivergenceWarning",
    "Estimator",
    "Fit",
    "InformationRLS",
    "InputError",
    "JosephRLS",
    "Kaczmarz",
    "Kalman",
    "Model",
    "ProcessFit",
    "Projection",
    "Regression",
    "Regulator",
    "Rule",
    "Runs",
    "SlidingWindowLS",
    "SquareRootRLS",
    "State",
    "StateKalman",
    "StochasticApproximation",
    "Trace",
    "arx",
    "arx_many",
    "closed_loop",
    "diagnostics",
    "fit_process",
    "input_signal",
    "least_squares",
    "lqr",
    "pole_placement",
    "read_table",
    "records",
    "recursive_mean",
    "regressors",
    "repeated",
    "scenarios",
]


def __getattr__(name: str) -> Any:
    """``Rule`` brings the parser with it, so it is loaded on first need."""
    if name != "Rule":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from .rules.rule import Rule

    return Rule
