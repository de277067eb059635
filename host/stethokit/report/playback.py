"""Sounds and pictures that are carried inside a page."""

import base64
import io

import soundfile

from stethokit_codegen.nodes import Floats
from stethokit_codegen.program import SAMPLE_RATE

from ..audio import Samples


def audible(samples: Samples) -> Floats:
    """Centred, and brought to nine tenths of full scale."""
    x: Floats = samples - samples.mean()
    x *= 0.9 / max(abs(x).max(), 1)
    return x


def sound_url(x: Floats) -> str:
    file = io.BytesIO()
    soundfile.write(file, x, SAMPLE_RATE, "PCM_16", format="WAV")
    return data_url("audio/wav", file)


def data_url(kind: str, file: io.BytesIO) -> str:
    return f"data:{kind};base64,{base64.b64encode(file.getvalue()).decode()}"
