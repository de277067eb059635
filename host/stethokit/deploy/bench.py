"""What a model or a feature family costs on a runtime."""

import time
from contextlib import AbstractContextManager, nullcontext
from typing import Any

import numpy as np

from stethokit_codegen.export import micropython_package
from stethokit_codegen.program import SAMPLE_RATE, Program

from ..audio import Samples
from ..audio.synthesis import chest_sound
from ..base.errors import StethoError
from ..board import mpy
from ..board.profiles import CLOCK_HZ
from ..model.window.vectors import Vector
from ..runtimes import Target, open_runtime
from ..runtimes.base import Cost, QueuedStream, Runner
from ..runtimes.cortex import Cortex, link_program
from ..runtimes.native import Native
from .cost import micropython_cost
from .equivalence import compare
from .mismatch import Mismatch, Stage, first_mismatch, result_stages

_NAME = "the benchmark"
_DESKTOP = ("native", "micropython", "wasm")
_REPEATS = 15  # on the desktop, where the best of these is taken


def bench(program: Program, target: Target) -> dict[str, Any]:
    """For one window of synthetic crackles. What the runtime cannot measure is None."""
    samples = chest_sound("crackle", program.window, np.random.default_rng(0))
    runtime, measure = target.runtime, _stream_cost if program.stream else _window_cost
    with _open(program, target) as runner:
        repeats = _REPEATS if runtime in _DESKTOP else 1
        costs = [measure(program, runner, samples) for _ in range(repeats)]
    cost = dict(min(costs, key=lambda c: c.get("seconds", 0)))
    if runtime.startswith("cortex"):
        image = link_program(program, runtime)
        cost["flash"], cost["ram"] = image.flash, image.ram
    if runtime == "pico":
        cost["cycles"] = round(cost["seconds"] * CLOCK_HZ)
        compiled = mpy.compile_files(micropython_package(program), mpy.PICO)
        cost["flash"], cost["ram"] = micropython_cost([program], compiled)
    seconds, rows = program.window / SAMPLE_RATE, sum(len(call.rows) for call in program.calls)
    count = cost.get("instructions", cost.get("cycles"))
    return {
        "runtime": runtime,
        "emulated": runtime not in (*_DESKTOP, "board"),
        "window": seconds,
        "instructions": cost.get("instructions"),
        "cycles": cost.get("cycles"),
        "per_second": count and round(count / seconds),
        "per_sample_and_scale": count / program.window / rows if count and rows else None,
        "seconds": cost.get("seconds"),
        "real_time": cost["seconds"] / seconds if "seconds" in cost else None,
        "flash": cost.get("flash"),
        "ram": cost.get("ram"),
        "stack": cost.get("stack"),
        "free_heap": cost.get("free") if runtime in ("pico", "board") else None,
    }


def _window_cost(program: Program, runner: Runner, samples: Samples) -> Cost:
    outcome = runner.run(samples)
    vector = Vector.record(Native(program), _NAME, samples)
    _require_equal(runner, compare(program, vector, runner, outcome))
    return outcome.cost


def _stream_cost(program: Program, runner: Runner, samples: Samples) -> Cost:
    """Of a window's frames and its result. The chest check runs, but cannot refuse the sound."""
    assert program.stream
    lead_in = samples[: program.stream.frontend.frame_samples]  # the first hop gives no frame
    host, stream = Native(program).stream(waived=True), runner.stream(waived=True)
    samples = np.concatenate([lead_in, samples])
    host.push(samples)
    started = time.perf_counter()
    stream.push(samples)
    outcome = stream.recent()
    seconds = time.perf_counter() - started
    cost = dict(stream.cost) if isinstance(stream, QueuedStream) else {"seconds": seconds}
    frames = Stage("frames", "probe value {}".format, host.probe(), stream.probe())
    _require_equal(
        runner, first_mismatch(_NAME, [frames, *result_stages(program, host.recent(), outcome)])
    )
    return cost


def _require_equal(runner: Runner, mismatch: Mismatch | None) -> None:
    if mismatch:
        raise StethoError(
            f"{runner.description} is not bit-equal, so its speed means nothing: {mismatch}"
        )


def _open(program: Program, target: Target) -> AbstractContextManager[Runner]:
    if target.runtime.startswith("cortex"):
        return nullcontext(Cortex(program, target.runtime, counting=True))
    return open_runtime(target, program)
