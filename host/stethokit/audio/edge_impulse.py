"""Edge Impulse's JSON samples: 16-bit values, and the milliseconds between them."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from ..base.errors import StethoError
from ..base.files import PathLike, parse_json, read_bytes
from .source import Block, Source

SNIFFED = 1024  # bytes

_LIMIT = 64 << 20
_FULL_SCALE = 32768


def recognises(head: bytes) -> bool:
    return bool(re.match(rb'(?s)(\xef\xbb\xbf)?\s*\{.*"(protected|payload)"\s*:\s*\{', head))


@contextmanager
def decode(path: PathLike) -> Iterator[Source]:
    try:
        payload = parse_json(read_bytes(path, _LIMIT))["payload"]
        rate = round(1000 / payload["interval_ms"])
        values = np.array(payload["values"], np.float64)
        samples = values[:, np.newaxis] if values.ndim == 1 else values  # [frames, sensors]
        frames, channels = samples.shape
    except StethoError:
        raise
    except KeyError as error:
        raise StethoError(f"not an Edge Impulse sample: {error} is missing") from None
    except (ValueError, TypeError, ArithmeticError) as error:
        raise StethoError(f"not an Edge Impulse sample, or a damaged one ({error})") from None
    at = 0

    def read(count: int) -> Block:
        nonlocal at
        at += count
        return samples[at - count : at] / _FULL_SCALE

    yield Source(rate, channels, read, frames)
