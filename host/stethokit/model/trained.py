"""A trained model: everything from samples to label, in integers."""

from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from stethokit_codegen.program import SAMPLE_RATE, Program

from ..base.errors import StethoError
from ..base.files import PathLike, digest, write_document
from ..runtimes import Target
from .labels import require_labels
from .method import Method, Predict

FORMAT_VERSION = 3  # the newest. A model is written in the oldest that can hold it.


@dataclass(frozen=True, eq=False, repr=False)
class TrainedModel:
    """What every kind of model has. `method` holds what differs between the kinds."""

    labels: tuple[str, ...]
    method: Method
    training: dict[str, Any] = field(default_factory=dict)  # how it was trained and scored
    name: str = "model"  # the default name of an export

    def __post_init__(self) -> None:
        require_labels(self.labels)
        if len(self.labels) != self.method.classes:
            raise StethoError(f"{len(self.labels)} labels for {self.method.classes} scores")

    def __repr__(self) -> str:
        return f"<Model {self.name}: {len(self.features)} features to {list(self.labels)}>"

    @property
    def window(self) -> float:
        """In seconds."""
        return self.window_samples / SAMPLE_RATE

    @property
    def window_samples(self) -> int:
        return self.method.window

    @property
    def features(self) -> list[str]:
        """The columns that the classifier reads. No others are computed."""
        return list(self.method.columns)

    @cached_property
    def program(self) -> Program:
        """Its fingerprint covers all that decides a result, and nothing else."""
        return self.method.program(self.name, self.labels, digest(self.body())[:16])

    def predictor(self, target: Target) -> AbstractContextManager[Predict]:
        """Opens the runtime, and gives a function that classifies sounds on it."""
        return self.method.predictor(self.program, target)

    def save(self, path: PathLike) -> None:
        body = {**self.body(), "training": self.training}
        write_document(path, "model", self.method.format_version, body)

    def body(self) -> dict[str, Any]:
        """What its file holds, but for the record of training."""
        return {"labels": list(self.labels), "sample_rate": SAMPLE_RATE, **self.method.to_json()}
