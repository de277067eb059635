"""The five papers' names, and the configuration that each found best."""

from typing import NamedTuple

from ...base.errors import unknown


class Preset(NamedTuple):
    features: str
    classifier: str  # the papers do not balance their classes


PRESETS = {
    "msld-hjorth": Preset("msld-a:d=1-15:complexity", "mlp:hidden=15:balance=0"),
    "multiscale-gld": Preset("gld:d=5:s=1-10:entropy", "mlp:hidden=10:balance=0"),
    "wavelet-hjorth": Preset("wpd:wavelet=bior1.5:b=1-8:activity", "mlp:hidden=15:balance=0"),
    "stft-gldm-heart": Preset("stft-gldm:resolution=200-100", "svm-linear:balance=0"),
    "time-domain": Preset("time", "tree-fine:balance=0"),
}

_SHORT = {
    "msld": "msld-hjorth",
    "gld": "multiscale-gld",
    "wavelet": "wavelet-hjorth",
    "wavelets": "wavelet-hjorth",
    "stft": "stft-gldm-heart",
    "stft-gldm": "stft-gldm-heart",
    "time": "time-domain",
}


def paper_name(kind: str, given: str) -> str:
    """The full name. `kind` says what was asked for, should there be none."""
    name = str(given).strip().lower().replace("_", "-")
    name = _SHORT.get(name, name)
    if name not in PRESETS:
        raise unknown(kind, given, PRESETS)
    return name
