"""The calls that make a model."""

from collections.abc import Callable
from functools import wraps
from typing import ParamSpec

from ..learning import calibration, training
from ..learning.importing import model as importing
from ..learning.window import conversion
from ..model import TrainedModel
from .model import Model, as_public

P = ParamSpec("P")


def _giving_a_public_model(make: Callable[P, TrainedModel]) -> Callable[P, Model]:
    @wraps(make)
    def call(*args: P.args, **kwargs: P.kwargs) -> Model:
        return as_public(make(*args, **kwargs))

    call.__module__ = __name__  # where pickle looks, to send it to another process
    return call


train = _giving_a_public_model(training.train)
calibrate = _giving_a_public_model(calibration.calibrate)
convert = _giving_a_public_model(conversion.convert)
import_onnx = _giving_a_public_model(importing.import_onnx)
