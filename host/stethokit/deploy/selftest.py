"""The test vectors that an export carries."""

import zlib
from dataclasses import replace

import numpy as np

from stethokit_codegen.program import Check, Program

from ..audio.synthesis import chest_sound, edge_signals
from ..model.window.vectors import Vector
from ..runtimes.native import Native
from .stream_selftest import stream_checks


def with_checks(program: Program) -> Program:
    """Adds the self-test: short patterns, so that it takes little flash, and one whole window."""
    if program.stream:
        return replace(program, checks=stream_checks(program))
    rng, edges = np.random.default_rng(2), edge_signals(program.window)
    short = len(edges["silence"])
    patterns = [
        ("crackles, a whole window", chest_sound("crackle", 701, rng), program.window),
        ("wheeze", chest_sound("wheeze", 301, rng), short),
        ("full scale", edges["longest"][:181], short),
        ("one step of noise", edges["one step of noise"][:61], short),
        ("silence", edges["silence"][:1], short),
    ]
    host, checks = Native(program), []
    for name, pattern, count in patterns:
        vector = Vector.record(host, name, np.resize(pattern, count))
        crc = zlib.crc32(vector.normalised.astype("<i2").tobytes())
        checks.append(Check(name, pattern, count, crc, vector.outcome))
    return replace(program, checks=tuple(checks))
