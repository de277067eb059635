"""Holds a runtime against the host, on windows from a microphone."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress

from stethokit_codegen.program import SAMPLE_RATE, Program

from ..audio import MAX_SAMPLES
from ..base.errors import StethoError, warn
from ..base.files import PathLike, require_writable
from ..deploy.equivalence import Verification, compare, stages_of, under_test
from ..deploy.mismatch import Mismatch
from ..deploy.stream_equivalence import vectors_of_sound
from ..model import TrainedModel, load_model
from ..model.vectors import AnyVector, save_vectors
from ..model.versions import with_matching_version
from ..model.window.vectors import Vector
from ..runtimes import Target
from ..runtimes.native import Native
from .devices import find_device
from .events import Event, Hint, duration_samples, limited
from .microphone import BACKLOG, open_microphone
from .watch import PERMISSION, watched
from .windowing import Window, windowed

_MAX_BACKLOG = 300.0  # seconds


def verify_live(
    model: TrainedModel | PathLike,
    target: Target,
    *,
    device: str | None = None,
    duration: float | None = None,
    record: PathLike | None = None,
    tell: Callable[[str], None] = lambda _: None,
) -> Verification:
    """Goes on until the duration is over, or until Ctrl-C. `tell` hears of each window.

    record: a file to keep the windows in. It is written even if the runtime or microphone fails.
    """
    return with_matching_version(
        load_model(model), lambda m: _verify(m.program, target, device, duration, record, tell)
    )


def _verify(
    program: Program,
    target: Target,
    device: str | None,
    duration: float | None,
    record: PathLike | None,
    tell: Callable[[str], None],
) -> Verification:
    count = duration_samples(duration)
    if record is not None:
        require_writable(record)
        count = min(count or MAX_SAMPLES, MAX_SAMPLES)  # they wait in memory
    find_device(device)  # before a runtime that is slow to start
    backlog = min(BACKLOG + (duration or 0), _MAX_BACKLOG)  # an emulator falls behind
    compared = 0
    kept: list[AnyVector] = []
    mismatches: list[Mismatch] = []
    try:
        with (
            under_test(target, program) as runner,
            open_microphone(device, backlog) as microphone,
            suppress(KeyboardInterrupt),
        ):
            tell(f"Listening to {microphone.name}. Ctrl-C stops.")
            heard = _sounding(watched(limited(microphone, count), PERMISSION), program.window)
            for vector in (vector for window in heard for vector in _vectors(program, window)):
                if record is not None:
                    kept.append(vector)
                if mismatch := compare(program, vector, runner):
                    mismatches.append(mismatch)
                compared += 1
                reason = program.reasons[vector.outcome.reason]
                aside = f" ({reason}, so the classifier did not run)" if reason else ""
                tell(f"{vector.name}: {'DIFFERS' if mismatch else 'bit-equal'}{aside}")
    finally:
        if record is not None and kept:
            save_vectors(record, program, kept)
    if not compared:
        raise StethoError("nothing was compared: the microphone gave no window with sound in it")
    return Verification(runner.description, compared, tuple(mismatches), 0, stages_of(program))


def _vectors(program: Program, window: Window) -> Sequence[AnyVector]:
    """A stream starts anew for each window."""
    name = f"microphone at {window.start / SAMPLE_RATE:g} s"
    if program.stream:
        return vectors_of_sound(program, name, window.samples)
    return [Vector.record(Native(program), name, window.samples)]


def _sounding(events: Iterable[Event], size: int) -> Iterator[Window]:
    """A silent window would pass without reaching any kernel. One with a gap tests them all."""
    for event in windowed(events, size):
        if isinstance(event, Hint):
            warn(event.message)
        elif isinstance(event, Window) and event.samples.min() != event.samples.max():
            yield event
