"""Plays a recording into the firmware on the emulated Pico."""

import itertools
import json
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from stethokit_codegen.layers import SCORE_ONE
from stethokit_codegen.program import MIN_SAMPLES, SAMPLE_RATE
from stethokit_device.micropython.firmware.warm_up import WARM_UP

from ..audio import Samples
from ..base.errors import RuntimeFault
from ..base.files import PathLike
from ..board.emulator import EmulatorLink, Pico
from ..board.hardware import Hardware
from ..board.installation import ROOT
from ..board.pins import PICO_PINS
from ..board.rig import I2sMicrophone
from ..model import TrainedModel
from ..model.prediction import SoundEvent
from .flash import install

_BLOCK = 4 * MIN_SAMPLES  # put into the board's RAM at a time
_PLAYER = f"""
import {ROOT}
app = {ROOT}.app()
block = memoryview(array("h", range({_BLOCK})))
def play(count):
 for at in range(0, count, {MIN_SAMPLES}):
  app.stethoscope.hear(block[at : min(at + {MIN_SAMPLES}, count)])
  while app.stethoscope.step(): app.console.flush()
app.console.flush()
"""


def simulate(
    model: TrainedModel, samples: Samples, image: PathLike | None = None, through_pins: bool = False
) -> Iterator[dict[str, Any]]:
    """The lines that the board prints, after `flash`'s own files have been installed on it."""
    link, hardware = EmulatorLink(Pico(image)), Hardware()
    install(link, [model.program], hardware, self_test=False)
    if through_pins:
        return _through_pins(link, samples, model.window_samples, hardware.gain // 6)
    return _past_the_microphone(link, samples)


def as_record(result: dict[str, Any], labels: Sequence[str]) -> dict[str, Any]:
    """A result line with the columns of `classify --timeline`, then the board's own."""
    scores = {
        f"p_{k}": round(v / SCORE_ONE, 6) for k, v in zip(labels, result["scores"], strict=True)
    }
    start, end = result["start"], result["start"] + result["count"]
    rest = {key: result[key] for key in ("heart_rate", "reason", "lost", "took_ms", "free")}
    rest["breathing_rate"] = result["breathing_rate"]
    times = {"start": start / SAMPLE_RATE, "end": end / SAMPLE_RATE}
    return {**times, "label": result["label"], "confidence": max(scores.values()), **scores, **rest}


def event_records(events: Iterable[dict[str, Any]], names: Sequence[str]) -> list[dict[str, Any]]:
    """Event lines with the columns of `classify --events`, and in its order."""
    return [
        SoundEvent(
            event["start"] / SAMPLE_RATE,
            event["end"] / SAMPLE_RATE,
            event["event"],
            round(event["confidence"] * SCORE_ONE) / SCORE_ONE,  # the board prints seven digits
        ).as_row()
        for event in sorted(events, key=lambda event: (event["start"], names.index(event["event"])))
    ]


def _past_the_microphone(link: EmulatorLink, samples: Samples) -> Iterator[dict[str, Any]]:
    """The samples enter where the microphone's driver would hand them over, after its gain."""

    def said(code: str) -> Iterator[dict[str, Any]]:
        return map(json.loads, link.execute(code).split("\r\n")[:-1])

    link.reset()
    with link.mirrored(f"{ROOT}/a"):  # the slot that a first installation takes
        yield from said(_PLAYER)
    address = link.evaluate("__import__('uctypes').addressof(block)")
    for at in range(0, len(samples), _BLOCK):
        part = samples[at : at + _BLOCK].astype("<i2")
        link.pico.poke(address, part.tobytes())
        yield from said(f"play({len(part)})")
    yield from said("app.stethoscope.end()\napp.console.flush()")


def _through_pins(
    link: EmulatorLink, samples: Samples, window: int, gain: int
) -> Iterator[dict[str, Any]]:
    """The board starts by itself, and clocks the samples out of a microphone.

    A board waits for a whole window, so the recording goes round again to fill the last.
    """
    slots = [int(sample) << 8 >> gain for sample in samples]
    lead = itertools.islice(itertools.cycle(slots), WARM_UP)
    I2sMicrophone(link.pico, PICO_PINS, itertools.chain(lead, itertools.cycle(slots)))
    link.leave()
    for message in messages(link.pico, patience=3 + 3 * window / SAMPLE_RATE):
        yield message
        if message["type"] == "result" and message["start"] + window > len(samples) - MIN_SAMPLES:
            return


def messages(pico: Pico, patience: float) -> Iterator[dict[str, Any]]:
    """What running firmware says. `patience` is in emulated seconds."""
    line, heard = bytearray(), pico.nanoseconds
    while pico.nanoseconds - heard < patience * 1e9:
        line += pico.read(1)
        if line.endswith(b"\n"):
            text, line = bytes(line), bytearray()
            try:
                message = json.loads(text)
            except ValueError:  # MicroPython's own words, or a line that the cable cut
                continue
            if isinstance(message, dict):
                heard = pico.nanoseconds
                yield message
    raise RuntimeFault(f"the emulated board said nothing for {patience:g} s")
