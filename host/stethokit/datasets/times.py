"""Holds the times of clips against the lengths of their recordings."""

from collections.abc import Sequence
from typing import NamedTuple

from ..audio import extent
from ..base.errors import warn
from .dataset import Clip, by_file
from .summary import counted, note

SLACK = 0.05  # seconds by which a mark may miss the start or the end of its recording

_FAR = 0.5  # seconds
_LEAST_SHARE = 0.02  # of a recording that the times must reach in a unit, for that to be likely


class _Overrun(NamedTuple):
    clip: Clip
    time: float
    seconds: float  # of the recording
    rate: int


def check_times(name: str, clips: Sequence[Clip]) -> None:
    timed, overruns = [clip for clip in clips if clip.is_part], []
    for path, indices in by_file(timed).items():
        known = extent(path)
        for clip in (timed[index] for index in indices):
            if known and (time := clip.end or clip.start or 0) > known[0] + SLACK:
                overruns.append(_Overrun(clip, time, *known))
    if overruns:
        note(f"past the end of their recording: {counted(len(overruns), 'clip')}")
    if far := [overrun for overrun in overruns if overrun.time > overrun.seconds + _FAR]:
        warn(
            f"{name}: times lie far past the end of the recording in {counted(len(far), 'clip')}, "
            f"such as {far[0].time:.10g} in {far[0].clip.path}, which lasts "
            f"{far[0].seconds:.4g} s; {_likely_cause(far)}"
        )


def _likely_cause(overruns: Sequence[_Overrun]) -> str:
    units = {
        ("milliseconds", "ms"): [1000] * len(overruns),
        ("samples", "samples"): [overrun.rate for overrun in overruns],
        ("microseconds", ""): [1_000_000] * len(overruns),
    }
    for (unit, ending), scales in units.items():
        shares = [o.time / s / (o.seconds + SLACK) for o, s in zip(overruns, scales, strict=True)]
        if _LEAST_SHARE <= max(shares) <= 1:
            headings = f", or head their columns start_{ending} and end_{ending}" if ending else ""
            return f"they look like {unit}: give them in seconds{headings}"
    return "times are in seconds, so the recording may have been cut, or be another one"
