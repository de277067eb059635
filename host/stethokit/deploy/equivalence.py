"""Holds a runtime against the host, stage by stage and bit for bit."""

import os
from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from itertools import chain

from stethokit_codegen.program import SAMPLE_RATE, Outcome, Program

from ..audio import Sound, as_samples, require_sound
from ..audio.synthesis import standard_signals
from ..audio.windows import windows
from ..base.compilers import find_compiler
from ..base.errors import StethoError, UsageError, warn
from ..base.files import PathLike, require_writable
from ..base.progress import track
from ..model import TrainedModel, load_model
from ..model.prediction import naming
from ..model.stream.vectors import StreamVector
from ..model.vectors import AnyVector, load_vectors, save_vectors
from ..model.versions import with_matching_version
from ..model.window.vectors import Vector
from ..runtimes import Target, compiled, open_runtime
from ..runtimes.base import Runner
from ..runtimes.native import Native
from .mismatch import Mismatch, buffer_stages, first_mismatch, result_stages
from .stream_equivalence import compare_stream, standard_stream_vectors, vectors_of_sound


@dataclass(frozen=True)
class Verification:
    runtime: str  # in words
    vectors: int
    mismatches: tuple[Mismatch, ...]
    skipped: int = 0  # recordings that could not be used
    stages: tuple[str, ...] = field(default=(), repr=False, compare=False)  # that were compared

    @property
    def ok(self) -> bool:
        return not self.mismatches and not self.skipped

    def __bool__(self) -> bool:
        return self.ok


def verify(
    model: TrainedModel | PathLike,
    sounds: Iterable[Sound] = (),
    *,
    runtime: str = "native",
    port: str | None = None,
    image: PathLike | None = None,
    vectors: PathLike | None = None,
    record: PathLike | None = None,
) -> Verification:
    """Compares all of the sounds, or else synthetic chest sounds and edge signals.

    vectors: a file to replay, in place of sounds. record: a file to keep the host's results in.
    """
    loaded, target = load_model(model), Target(runtime, port, image)
    clips = [sounds] if isinstance(sounds, str | os.PathLike) else list(sounds)
    if vectors is not None and (clips or record is not None):
        raise UsageError("a vector file is replayed as it is: without recordings, and not recorded")
    if record is not None:
        require_writable(record)
    return with_matching_version(
        loaded, lambda m: _verify(m.program, target, clips, vectors, record)
    )


def _verify(
    program: Program,
    target: Target,
    sounds: Sequence[Sound],
    vectors: PathLike | None,
    record: PathLike | None,
) -> Verification:
    skipped = 0
    if vectors is not None:
        expected = load_vectors(vectors, program)
    elif sounds:
        expected, skipped = _from_sounds(program, sounds)
    else:
        expected = standard_vectors(program)
    if record is not None:
        save_vectors(record, program, expected)
    with under_test(target, program, replaying=vectors is not None) as runner:
        results = (compare(program, v, runner) for v in track(expected, "Verifying", len(expected)))
        mismatches = tuple(filter(None, results))
    return Verification(runner.description, len(expected), mismatches, skipped, stages_of(program))


def stages_of(program: Program) -> tuple[str, ...]:
    rates = program.rates
    if not program.stream:
        return ("normalised samples", "signal quality", "features", "scores", "label", *rates)
    frames = ("frame features", "network", *("chest check",) * bool(program.stream.chest))
    verdict = ("signal quality", "pooled features", "scores", "label", *rates, "recent result")
    return (*frames, "events", *verdict)


def under_test(
    target: Target, program: Program, replaying: bool = False
) -> AbstractContextManager[Runner]:
    """The host cannot vouch for itself, so `native` is the C export, built for this computer.

    Without a compiler, the built-in kernels can still be held against a recording of earlier ones.
    """
    if target.runtime == "native" and (find_compiler() or not replaying):
        return compiled.start(program)
    return open_runtime(target, program)


def standard_vectors(program: Program) -> list[AnyVector]:
    if program.stream:
        return [*standard_stream_vectors(program)]
    host = Native(program)
    return [Vector.record(host, *signal) for signal in standard_signals(program.window).items()]


def _from_sounds(program: Program, sounds: Sequence[Sound]) -> tuple[list[AnyVector], int]:
    vectors: list[AnyVector] = []
    host, problems = Native(program), []
    for number, sound in enumerate(sounds, 1):
        name = os.path.basename(sound) if isinstance(sound, str | os.PathLike) else f"clip {number}"
        try:
            samples = as_samples(sound)
            with naming(sound):
                require_sound(samples)
        except StethoError as error:
            problems.append(error)
            continue
        if program.stream:
            vectors += vectors_of_sound(program, name, samples)
            continue
        for start, window in windows(samples, program.window):
            vectors.append(Vector.record(host, f"{name} at {start / SAMPLE_RATE:g} s", window))
    for problem in problems[0 if vectors else 1 :]:
        warn(f"skipped {problem}")
    if not vectors:
        raise problems[0]
    return vectors, len(problems)


def compare(
    program: Program, vector: AnyVector, runner: Runner, outcome: Outcome | None = None
) -> Mismatch | None:
    """Runs the vector, unless the runner has just run that window and `outcome` is its answer."""
    if isinstance(vector, StreamVector):
        return compare_stream(program, vector, runner)
    status, *rest = result_stages(program, vector.outcome, outcome or runner.run(vector.samples))
    samples = buffer_stages("normalised samples", vector.normalised, runner)
    return first_mismatch(vector.name, chain([status], samples, rest))
