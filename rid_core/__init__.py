"""The numerics of RID Lab. The names below are public; so is ``rid_core.symbolic``."""

from . import regressors, scenarios
from .batch import Fit, least_squares
from .errors import DivergenceWarning, InputError
from .estimators.base import Estimator
from .estimators.gradient import LMS, Kaczmarz, Projection, StochasticApproximation
from .estimators.information import InformationRLS
from .estimators.joseph import JosephRLS
from .estimators.kalman import Kalman
from .estimators.results import Runs, State, Trace
from .estimators.rls import RLS
from .estimators.sliding_window import SlidingWindowLS
from .estimators.square_root import SquareRootRLS
from .mean import recursive_mean

__all__ = [
    "LMS",
    "RLS",
    "DivergenceWarning",
    "Estimator",
    "Fit",
    "InformationRLS",
    "InputError",
    "JosephRLS",
    "Kaczmarz",
    "Kalman",
    "Projection",
    "Runs",
    "SlidingWindowLS",
    "SquareRootRLS",
    "State",
    "StochasticApproximation",
    "Trace",
    "least_squares",
    "recursive_mean",
    "regressors",
    "scenarios",
]
