"""Train a lung- or heart-sound classifier, and prove that a microcontroller computes the same bits.

A research and teaching tool, not a medical device. The names in `__all__` are the public
interface; the modules behind them are not.
"""

import importlib
from typing import TYPE_CHECKING, Any

from .base.errors import StethoError, StethoWarning
from .base.version import __version__ as __version__

if TYPE_CHECKING:
    from .api.features import Features
    from .api.model import Model, load_model
    from .api.training import calibrate, convert, import_onnx, train
    from .audio import load_audio
    from .base.parallel import workers
    from .board.bringup import check_board
    from .datasets import load_dataset
    from .deploy.equivalence import verify
    from .deploy.flash import flash
    from .deploy.web.server import app
    from .features.frames import frames
    from .live.takes import fetch_takes
    from .report.examination import examine
    from .scoring.evaluation import evaluate
    from .studies import study

__all__ = [
    "Features",
    "Model",
    "StethoError",
    "StethoWarning",
    "app",
    "calibrate",
    "check_board",
    "convert",
    "evaluate",
    "examine",
    "fetch_takes",
    "flash",
    "frames",
    "import_onnx",
    "load_audio",
    "load_dataset",
    "load_model",
    "study",
    "train",
    "verify",
    "workers",
]

# Imported on first use, so that `stetho --help` does not wait for scikit-learn.
_HOMES = {
    "Features": "api.features",
    "Model": "api.model",
    "app": "deploy.web.server",
    "calibrate": "api.training",
    "check_board": "board.bringup",
    "convert": "api.training",
    "evaluate": "scoring.evaluation",
    "examine": "report.examination",
    "fetch_takes": "live.takes",
    "flash": "deploy.flash",
    "frames": "features.frames",
    "import_onnx": "api.training",
    "load_audio": "audio",
    "load_dataset": "datasets",
    "load_model": "api.model",
    "study": "studies",
    "train": "api.training",
    "verify": "deploy.equivalence",
    "workers": "base.parallel",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f".{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return __all__
