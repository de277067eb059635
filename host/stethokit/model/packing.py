"""How a vector file keeps arrays and results."""

import base64
import zlib
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from stethokit_codegen.program import Outcome, Program, Status

from ..base.errors import StethoError

Integer = TypeVar("Integer", np.int16, np.int32)


def pack(values: NDArray[Any]) -> str:
    little = values.astype(values.dtype.newbyteorder("<"))
    return base64.b64encode(zlib.compress(little.tobytes())).decode()


def unpack(text: str, kind: type[Integer], most: int) -> NDArray[Integer]:
    stream, stored = zlib.decompressobj(), np.dtype(kind).newbyteorder("<")
    try:
        data = stream.decompress(base64.b64decode(text, validate=True), stored.itemsize * most + 1)
    except zlib.error as error:
        raise StethoError(f"a vector's samples cannot be unpacked ({error})") from None
    if not stream.eof or len(data) > stored.itemsize * most:
        raise StethoError("a vector's samples are cut short, or longer than they can be")
    return np.frombuffer(data, stored).astype(kind)


def outcome_to_json(outcome: Outcome) -> dict[str, Any]:
    return {
        "status": int(outcome.status),
        "features": list(outcome.features),
        "scores": list(outcome.scores),
        "label": outcome.label,
        "reason": outcome.reason,
        "heart_rate": list(outcome.heart_rate),
    } | ({"breathing_rate": outcome.breathing_rate} if outcome.breathing_rate else {})


def outcome_from_json(entry: dict[str, Any], program: Program) -> Outcome:
    features, scores = tuple(entry["features"]), tuple(entry["scores"])
    label, reason, (rate, confidence) = entry["label"], entry["reason"], entry["heart_rate"]
    status, breathing = Status(entry["status"]), entry.get("breathing_rate", 0)
    outcome = Outcome(status, features, scores, label, reason, (rate, confidence), breathing)
    sizes = (len(program.columns), len(program.labels)) if outcome.status == Status.OK else (0, 0)
    require_lengths((len(features), len(scores)) == sizes)
    require_whole(*features, *scores, label, reason, rate, confidence, breathing)
    return outcome


def require_lengths(right: bool) -> None:
    if not right:
        raise StethoError("a vector's lists have the wrong lengths")


def require_whole(*values: object) -> None:
    if not all(type(value) is int for value in values):
        raise StethoError("a vector holds something other than whole numbers")
