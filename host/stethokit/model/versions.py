"""Falls back on an earlier version of a shipped model, for a board or a vector file that has it."""

from collections.abc import Callable
from typing import TypeVar

from ..base.errors import OtherModelFlashed, warn
from .loading import EARLIER, shipped_model
from .trained import TrainedModel
from .vectors import OtherModelRecorded

T = TypeVar("T")


def with_matching_version(model: TrainedModel, job: Callable[[TrainedModel], T]) -> T:
    """Does the job with the model, or else with the version of it that proves to be needed."""
    try:
        return job(model)
    except (OtherModelFlashed, OtherModelRecorded) as error:
        if not (version := _earlier_version(model, error.fingerprint)):
            raise
        on_board = isinstance(error, OtherModelFlashed)
    holder = "the board holds" if on_board else "the vectors were recorded with"
    advice = f"; to update it: stetho flash {model.name}" if on_board else ""
    warn(f"{holder} {version}, an earlier version of {model.name}, so that one is used{advice}")
    return job(shipped_model(version))


def _earlier_version(model: TrainedModel, fingerprint: object) -> str | None:
    """Only for the shipped model itself, and not for a user's of the same name."""
    for version, name in EARLIER.items():
        if name == model.name and shipped_model(version).program.fingerprint == fingerprint:
            is_shipped = shipped_model(name).program.fingerprint == model.program.fingerprint
            return version if is_shipped else None
    return None
