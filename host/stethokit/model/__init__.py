"""The model, its file, its predictions and its test vectors."""

from .labels import require_labels
from .loading import SHIPPED, load_model
from .stream.method import StreamMethod
from .trained import TrainedModel
from .window.method import WindowMethod

__all__ = [
    "SHIPPED",
    "StreamMethod",
    "TrainedModel",
    "WindowMethod",
    "load_model",
    "require_labels",
]
