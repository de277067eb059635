"""A stream model gives the same bits on every runtime, and `verify` names where it does not."""

import re
import shutil
from dataclasses import replace

import numpy as np
import pytest

import stethokit
from builds import sanitised
from pico_models import pico_with
from stethokit.audio.synthesis import edge_signals
from stethokit.deploy.equivalence import compare, standard_vectors
from stethokit.deploy.selftest import with_checks
from stethokit.model.stream.vectors import STEP, StreamVector, play
from stethokit.runtimes import compiled
from stethokit.runtimes.board import OnBoard
from stethokit.runtimes.native import Native
from stethokit_codegen import sources
from stethokit_codegen.nodes import DenseExpr
from stethokit_codegen.quantise.frames import lower_verdict
from stethokit_codegen.stream import QUEUE, Gate
from stethokit_codegen.stream.network import BIAS_LIMIT, TAP_LIMIT, WEIGHT_LIMIT
from stream_models import random_model, with_rules
from support import FAST_RUNTIMES, VECTORS, altered, desktop_board, exported, need, sound, write

KINDS = ["lung", "heart"]


@pytest.fixture(scope="module", params=KINDS)
def program(request):
    return random_model(request.param).program


def test_the_standard_vectors_reach_every_stage(program):
    vectors = standard_vectors(program)
    looks = [look for vector in vectors for look in vector.looks]
    kinds = {event.kind for look in looks for event in look.events}
    assert kinds == set(range(len(program.stream.events)))
    assert len(vectors[0].samples) > program.window
    assert any(vectors[0].outcome.scores)
    assert bool(vectors[0].outcome.heart_rate[0]) == program.stream.beats
    assert any(look.in_beat for look in looks) == program.stream.beats
    assert {None, "silence", "clipping"} <= {program.reasons[look.outcome.reason] for look in looks}


@pytest.mark.parametrize("runtime", FAST_RUNTIMES)
def test_every_runtime_is_bit_equal(program, runtime):
    with exported(runtime, program) as runner:
        assert [compare(program, v, runner) for v in standard_vectors(program)] == [None] * 12


def test_the_emulated_pico_is_bit_equal_and_passes_the_self_test():
    need("pico")
    program = with_checks(
        replace(stethokit.load_model(VECTORS / "stream-v2.json").program, name="m")
    )
    link = pico_with([program])
    link.execute("from models import selftest_m")
    assert link.evaluate("selftest_m.run()")[0] == 4
    runner = OnBoard(link, "models.model_m", program)
    assert compare(program, StreamVector.record(program, "a", sound("murmur", 600)), runner) is None


def test_a_board_is_self_tested_and_verified(tmp_path):
    model = random_model("heart", channels=8)
    with desktop_board(tmp_path / "board") as port:
        (test,) = stethokit.flash(model, port=port, firmware=False).tests
        result = stethokit.verify(model, [sound("murmur", 9000)], runtime="board", port=port)
    assert (test.vectors, test.window, result.ok) == (4, 4, True)


@pytest.mark.parametrize("runtime", ["native", "micropython"])
def test_a_long_recording_loses_no_events(runtime):
    model, samples = random_model("heart", gated=False), sound("murmur", 200_000)
    expected = model.classify(samples)
    assert len(expected.events) > 3 * QUEUE
    with exported(runtime, model.program) as runner:
        stream = runner.stream()
        assert len(stream.push(samples) + stream.finish()) == len(expected.events)
    if runtime != "native":
        assert model.classify(samples, runtime=runtime) == expected


def test_any_chunking_gives_the_same_bits(program):
    samples, rng = sound("murmur", program.window + 1111), np.random.default_rng(0)
    hop = program.stream.frontend.frame_samples
    plans = [(hop,), (hop - 1,), (hop + 1,), (STEP,), tuple(rng.integers(1, 600, 50).tolist())]
    vector = StreamVector.record(program, "a", samples, waived=True)
    with exported("native", program) as runner:
        for pushes in plans:
            for side in (runner, Native(program)):
                assert tuple(play(side.stream(True), samples, pushes)) == vector.looks
        assert (
            compare(program, StreamVector.record(program, "a", samples[:1500], (1,)), runner)
            is None
        )


def saturate(network):
    """Every number at the limit that loading allows. The first row's products all add up."""
    for layer in (network.first, *(block.mix for block in network.blocks), network.last):
        layer.weights[:] = np.sign(layer.weights) * WEIGHT_LIMIT
        layer.weights[0], layer.biases[:2], layer.shifts[:] = (
            WEIGHT_LIMIT,
            (BIAS_LIMIT, -BIAS_LIMIT),
            0,
        )
    for block in network.blocks:
        block.convolution.taps[:] = np.sign(block.convolution.taps) * TAP_LIMIT


@pytest.mark.sanitisers
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("saturated", [False, True])
def test_worst_cases_run_clean_under_sanitisers(kind, saturated):
    model, t = random_model(kind), np.arange(6000)
    gates = (Gate(0, -(1 << 16), 1 << 16, 1 << 28),) * len(model.method.design.event_heads)
    limits = {"gates": gates, "jump_cost": 1 << 16, "least_cover": 256, "breathing": kind == "lung"}
    program = (with_rules(model, **limits) if saturated else model).program
    for network in program.stream.networks.values() if saturated else ():
        saturate(network)
    squares = [np.where(t * hertz // 4000 % 2, 32767, -32768) for hertz in (3, 80, 250, 600, 1999)]
    bursts = np.where(t // 700 % 2, np.random.default_rng(0).choice([32767, -32768], len(t)), 0)
    signals = [*squares, bursts, np.concatenate(squares * 2), *edge_signals(9000).values()]
    vectors = [StreamVector.record(program, "a", x.astype(np.int16), waived=True) for x in signals]
    assert (np.abs(vectors[0].frames).max() == 32767) == saturated
    with sanitised(program) as runner:
        assert not any(compare(program, v, runner) for v in vectors + standard_vectors(program))


def test_recordings_are_compared_kept_and_replayed(stetho, tmp_path):
    """One that the model refuses is also played with the checks off."""
    need("native")
    random_model(channels=8).save(model := tmp_path / "m.json")
    file = write(tmp_path / "clipped.wav", np.sign(sound("wheeze", 9000)) * np.int16(30000))
    first = stetho("verify", model, file, "--record", tmp_path / "v.json")
    assert "all 2 vectors" in first.out
    assert "frame features, network, chest check, events, signal quality" in first.out
    assert stetho("verify", model, "--vectors", tmp_path / "v.json").out == first.out


@pytest.mark.parametrize(
    ("file", "right", "wrong", "found"),
    [
        (
            "stream/bursts.h",
            "#define SK_CORNER_250 50",
            "#define SK_CORNER_250 51",
            r"frame features, frame 0 at 0.04 s, \w+\.80-250",
        ),
        ("stream/network.h", "slot ^ dilation", "slot", r"network, frame 1 at 0.06 s, murmur"),
        ("stream/events.h", "span->length++", "span->length += 2", r"events, the \w+ of event \d"),
        ("stream/pooling.h", "_FLOOR 8 ", "_FLOOR 900 ", "pooled features, murmur.excess"),
        ("stream/pulse.h", "(600 *", "(610 *", "heart rate, tenths"),
        ("stream/pooling.h", "heads, 1);", "heads, 0);", "recent result, at 4.3125 s, pooled"),
    ],
)
def test_a_broken_kernel_is_named(tmp_path, monkeypatch, file, right, wrong, found):
    need("native")
    program = random_model("heart").program
    monkeypatch.setattr(sources, "DEVICE", shutil.copytree(sources.DEVICE, tmp_path / "device"))
    text = (path := sources.DEVICE / "c" / file).read_text()
    assert right in text
    path.write_text(text.replace(right, wrong))
    with compiled.start(program, ["-O0"]) as runner:
        assert re.search(found, str(compare(program, standard_vectors(program)[0], runner)))


def test_a_late_fault_and_one_that_needs_a_long_push_are_named():
    program = random_model(channels=8).program
    vector = StreamVector.record(program, "a", sound(count=12000), (STEP,))
    damaged = vector.samples.copy()
    damaged[9100] += 3000
    late = compare(program, replace(vector, samples=damaged), Native(program))
    assert (late.stage, late.where[:21]) == ("frame features", "frame 34 at 1.152 s, ")

    class Careless(Native):
        def stream(self, waived=False):
            stream = super().stream(waived)
            push = stream.push
            stream.push = lambda x: push(x // 2 if len(x) > 1000 else x)
            return stream

    found = compare(program, vector, Careless(program))
    assert found.where == "the checksum from 0 s on, in pushes of 4000 samples"


@pytest.mark.parametrize("runtime", ["native", "micropython"])
def test_a_model_without_events_or_lag_and_with_an_odd_window(runtime):
    model = random_model(channels=5, gated=False)
    design = replace(model.method.design, clip_heads=tuple("abcd"), event_heads=(), lag=0)
    verdict = lower_verdict(DenseExpr(np.eye(4, len(design.columns)), np.zeros(4)))
    program = altered(model, design=design, classifier=verdict, window=777).program
    with exported(runtime, program) as runner:
        assert not any(compare(program, vector, runner) for vector in standard_vectors(program))
