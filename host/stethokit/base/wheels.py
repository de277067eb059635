"""Imports the dependencies that pyproject.toml leaves out where they have no wheel."""

import importlib
from typing import Any

from .errors import RuntimeFault

# Each module's package, and what needs it.
NOT_EVERYWHERE = {
    "mpy_cross": ("mpy-cross", "compiling for a MicroPython board"),
    "soxr": ("soxr", "sound at another rate than 8 kHz"),
    "pywt": ("PyWavelets", "a wavelet feature"),
    "quickjs": ("quickjs-ng", "examining a patient"),
}


def remedy(module: str) -> str:
    package, _ = NOT_EVERYWHERE[module]
    return f"run: pip install {package}; on Windows on Arm, install stethokit in Python for x64"


def is_installed(module: str) -> bool:
    try:
        importlib.import_module(module)
    except Exception:  # sounddevice has errors of its own, where the sound system does not start
        return False
    return True


def imported(module: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError:
        package, use = NOT_EVERYWHERE[module]
        raise RuntimeFault(f"{use} needs {package}; {remedy(module)}") from None
