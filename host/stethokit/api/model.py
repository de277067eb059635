"""The model as users hold it."""

from dataclasses import fields
from pathlib import Path

from ..audio import Sound
from ..base.files import PathLike
from ..deploy.export import Export, export
from ..model import TrainedModel, loading
from ..model.prediction import Prediction
from ..model.versions import with_matching_version
from ..runtimes import Target


class Model(TrainedModel):
    """Comes from `train`, `convert` or `load_model`.

    Beside the methods below, `labels`, `window`, `features`, `name`, `training` and `save` are
    public.
    """

    def classify(
        self,
        sound: Sound,
        *,
        runtime: str = "native",
        port: str | None = None,
        image: PathLike | None = None,
    ) -> Prediction:
        """Classifies a file, or an array of samples at 8 kHz."""

        def job(model: TrainedModel) -> Prediction:
            with model.predictor(Target(runtime, port, image)) as predict:
                return predict(sound)

        return with_matching_version(self, job)

    def export(
        self, target: str, folder: PathLike, *, name: str | None = None, board: str = "pico"
    ) -> Export:
        """Writes for the target "c", "micropython" or "web", if the model fits the board."""
        return export(self, target, Path(folder), name, board)


def as_public(model: TrainedModel) -> Model:
    if isinstance(model, Model):
        return model
    return Model(**{field.name: getattr(model, field.name) for field in fields(model)})


def load_model(model: PathLike | Model) -> Model:
    """Opens a model file, or a shipped model: "lung" or "heart"."""
    return as_public(loading.load_model(model))
