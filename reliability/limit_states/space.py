"""A limit state seen from standard normal space, where OpenTURNS works on it."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
import openturns as ot
from numpy.typing import ArrayLike

from wythe.inputs import InputError
from wythe.reliability.limit_states.variables import Array, Variable

LimitState = Callable[[Mapping[str, Array]], ArrayLike]
"""Takes an array of values for each variable's name and returns g for each. Failure is g < 0."""

_STEP = 1e-5
_CURVATURE_STEP = 1e-3


class StandardSpace:
    def __init__(self, limit_state: LimitState, variables: Sequence[Variable]) -> None:
        if len({variable.name for variable in variables}) < len(variables):
            raise InputError("Two random variables have the same name. Give each its own.")
        self.limit_state = limit_state
        self.variables = tuple(variables)
        self.random = [variable for variable in variables if not variable.is_constant]
        if not self.random:
            raise InputError("All variables are constants. Give at least one a CoV above zero.")
        self.dimension = len(self.random)
        self.evaluations = 0
        self.met_undefined = False
        self.scale = 1.0
        # The searches' tolerances are absolute, so g is brought to about one per standard deviation.
        around = self.margin(np.vstack([np.eye(self.dimension), -np.eye(self.dimension)]))
        self.scale = float(np.ptp(around) or np.abs(around).max()) / 2 or 1.0

    def physical(self, u: Array) -> dict[str, Array]:
        """`u` has a row per point and a column per variable that is not constant."""
        columns = iter(u.T)
        return {
            variable.name: variable.from_standard(np.zeros(len(u)) if variable.is_constant else next(columns))
            for variable in self.variables
        }

    def margin(self, u: Array) -> Array:
        self.evaluations += len(u)
        with np.errstate(all="ignore"):
            values = np.broadcast_to(np.asarray(self.limit_state(self.physical(u)), dtype=float), len(u))
        self.met_undefined |= bool(np.isnan(values).any())
        return np.clip(np.nan_to_num(values / self.scale, nan=1e100), -1e100, 1e100)

    def gradient(self, u: Array) -> Array:
        steps = _STEP * np.eye(self.dimension)
        ahead, behind = self.margin(np.vstack([u + steps, u - steps])).reshape(2, -1)
        return (ahead - behind) / (2 * _STEP)

    def function(self) -> ot.Function:
        function = ot.PythonFunction(
            self.dimension, 1, func_sample=lambda u: self.margin(np.array(u))[:, np.newaxis]
        )
        evaluation = function.getEvaluation()
        function.setGradient(ot.CenteredFiniteDifferenceGradient(_STEP, evaluation))
        function.setHessian(ot.CenteredFiniteDifferenceHessian(_CURVATURE_STEP, evaluation))
        return function

    def failure(self) -> ot.ThresholdEvent:
        normal = ot.RandomVector(ot.Normal(self.dimension))
        return ot.ThresholdEvent(ot.CompositeRandomVector(self.function(), normal), ot.Less(), 0.0)
