"""Opens a model's file."""

import difflib
import os
from pathlib import Path

from stethokit_codegen.names import usable_name
from stethokit_codegen.program import SAMPLE_RATE

from ..base.errors import StethoError
from ..base.files import PathLike, read_document
from .stream.method import StreamMethod
from .trained import FORMAT_VERSION, TrainedModel
from .window.method import WindowMethod

SHIPPED = ("lung", "heart")
# Versions that were once shipped under a name, the latest first.
EARLIER = {f"{name}-v{version}": name for version in (2, 1) for name in SHIPPED}
_SHIPPED_FOLDER = Path(__file__).parents[1] / "shipped"
_MAX_FILE_BYTES = 64 << 20


def load_model(model: PathLike | TrainedModel) -> TrainedModel:
    """Opens a model file, or a shipped model: "lung", "heart", or an earlier one, as "lung-v2"."""
    if isinstance(model, TrainedModel):
        return model
    if model in (*SHIPPED, *EARLIER) and not Path(model).is_file():
        return shipped_model(str(model))
    try:
        return _read(Path(model))
    except StethoError as error:
        if os.path.isfile(model) or not (meant := _shipped_like(os.fspath(model))):
            raise
        raise StethoError(f"{error}; did you mean the shipped model {meant!r}?") from None


def _shipped_like(text: str) -> str | None:
    name = text.casefold().removesuffix(".json")
    return next(iter(difflib.get_close_matches(name, (*SHIPPED, *EARLIER), 1, 0.7)), None)


def shipped_model(name: str) -> TrainedModel:
    return _read(_SHIPPED_FOLDER / f"{name}.json")


def _read(path: Path) -> TrainedModel:
    with read_document(path, "model", FORMAT_VERSION, _MAX_FILE_BYTES) as body:
        if body["sample_rate"] != SAMPLE_RATE:
            raise StethoError(f"the sample rate must be {SAMPLE_RATE}")
        labels, training = body["labels"], body.get("training", {})
        if not isinstance(labels, list) or not isinstance(training, dict):
            raise StethoError("labels must be a list, and training an object")
        method = (StreamMethod if "stream" in body else WindowMethod).from_json(body)
        return TrainedModel(tuple(labels), method, training, usable_name(path.stem))


def load_shipped(name: str) -> TrainedModel:
    """Even where a file of that name is in the way."""
    return load_model(_SHIPPED_FOLDER / f"{name}.json")
