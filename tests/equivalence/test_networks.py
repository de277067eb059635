"""Every kind of layer gives the same bits on every runtime, and a stored one cannot overflow."""

import json
from dataclasses import replace
from functools import reduce
from operator import getitem

import numpy as np
import pytest
from scipy.special import expit

from builds import sanitised
from fuzz.mutations import sealed, unsealed
from pico_models import pico_with
from stethokit import StethoError, load_model, verify
from stethokit.deploy.equivalence import compare, standard_vectors
from stethokit.model.stream.vectors import StreamVector
from stethokit.runtimes.board import OnBoard
from stethokit_codegen.stream import Network
from stethokit_codegen.stream.layers import (
    BIAS_LIMIT,
    KINDS,
    TAP_LIMIT,
    Add,
    Affine,
    Convolution,
    Depthwise,
    FrameLayer,
    Gru,
    logistic,
)
from stethokit_codegen.stream.network import Step
from stethokit_codegen.stream.schedule import Schedule
from support import FAST_RUNTIMES, VECTORS, altered, exported, need, sound

KEPT = VECTORS / "layers-v3.json"


def with_network(*steps):
    model = load_model(KEPT)
    return altered(model, design=replace(model.method.design, network=Network(steps))).program


def extreme():
    """Values at both limits, through the largest weights and biases that loading allows."""
    rng = np.random.default_rng(0)

    def rows(outputs, columns, size, bias, shift):
        weights = size * rng.choice([-1, 1], (outputs, columns))
        weights[0], weights[1] = size, -size
        return weights, bias * rng.choice([-1, 1], outputs), np.full(outputs, shift)

    signs = np.array([1, -1, 1, -1, 1, -1])
    gate = FrameLayer(np.tile(rows(2, 12, 127, 0, 0)[0][:1], (6, 1)), 0 * signs, 0 * signs)
    return with_network(
        Step(gate, (0,)),
        Step(Convolution(*rows(6, 6 * 86, 127, 100_000, 16), 86, 1), (1,)),
        Step(Depthwise(TAP_LIMIT * np.outer(signs, np.ones(4, int)), 1), (1,)),
        Step(Affine(32767 * signs, BIAS_LIMIT * np.sort(signs), np.array([0, 30, 15] * 2)), (3,)),
        Step(Add(6), (2, 4)),
        Step(Gru(*rows(6, 2, 127, BIAS_LIMIT, 14)), (5,)),
        Step(FrameLayer(*rows(6, 2, 127, 0, 6)), (6,)),
        Step(Add(6), (5, 7)),
        Step(FrameLayer(*rows(4, 6, 1, 0, 3)), (8,)),
    )


def test_the_kept_model_has_every_layer_and_is_saved_as_it_was_read(tmp_path):
    model = load_model(KEPT)
    network = model.program.stream.network
    assert {step.layer.kernel for step in network.steps} == set(KINDS)
    assert "residual" in [call.kernel for call in Schedule(network).calls]
    model.save(tmp_path / "again.json")
    assert (tmp_path / "again.json").read_text() == KEPT.read_text()
    assert json.loads(KEPT.read_text())["version"] == 3


@pytest.mark.parametrize("runtime", [*FAST_RUNTIMES, "wasm"])
def test_every_runtime_is_bit_equal(runtime):
    need(runtime)
    assert verify(KEPT, runtime=runtime, vectors=VECTORS / "layers-vectors-v3.json").ok
    with exported(runtime, program := extreme()) as runner:
        vector = StreamVector.record(program, "a", sound("wheeze", 30000), waived=True)
        assert compare(program, vector, runner) is None


@pytest.mark.parametrize("thumb", [True, False])
def test_the_emulated_pico_is_bit_equal(thumb):
    need("pico")
    programs = [replace(load_model(KEPT).program, name="kept"), replace(extreme(), name="extreme")]
    link = pico_with(programs, thumb=thumb)
    for program in programs:
        runner = OnBoard(link, f"models.model_{program.name}", program)
        vector = StreamVector.record(program, "a", sound("wheeze", 5000), waived=True)
        assert compare(program, vector, runner) is None


@pytest.mark.sanitisers
def test_worst_cases_and_a_lone_layer_run_clean_under_sanitisers():
    need("native")
    lone = FrameLayer(np.ones((4, 3), int), np.zeros(4, int), np.zeros(4, int))
    swelling = np.geomspace(1, 30000, 40000) * np.random.default_rng(0).choice([-1, 1], 40000)
    for program in extreme(), with_network(Step(lone, (0,))):
        long = StreamVector.record(program, "a", swelling.astype(np.int16), waived=True)
        with sanitised(program) as runner:
            assert not any(compare(program, v, runner) for v in [long, *standard_vectors(program)])


def test_a_network_that_would_overrun_the_stack_is_refused():
    wide = FrameLayer(np.ones((768, 1), int), np.zeros(768, int), np.zeros(768, int))
    last = FrameLayer(np.zeros((4, 768), int), np.zeros(4, int), np.zeros(4, int))
    terms = [Step(wide, (0,))] * 11
    sums = [Step(Add(768), (number, 10 + number)) for number in range(1, 11)]
    with pytest.raises(StethoError, match="holds over 8,192 values at once"):
        with_network(*terms, *sums, Step(last, (21,)))


def test_the_logistic_curve_is_within_its_stated_error():
    x = np.arange(-140_000, 140_000)
    assert np.abs(logistic(x) / 32768 - expit(x / 1024)).max() < 0.0003


@pytest.mark.parametrize(
    ("kind", "path", "value", "cause"),
    [
        ("dense", "kind", "lstm", "unknown kind of network layer"),
        ("dense", "reads", [99], "must read 1 of the values before it"),
        ("dense", "reads", [-1], "must read 1 of the values before it"),
        ("dense", "reads", [0], "must have 12 channels"),
        ("dense", "weights", [[127] * 517] * 7, "a sum could overflow"),
        ("add", "reads", [2, 2], "nothing reads layer 4"),
        ("add", "reads", [2], "must read 2"),
        ("convolution", "length", 5, "each tap needs every channel"),
        ("convolution", "dilation", 2000, "within 4096 frames"),
        ("depthwise", "taps", [[16383] * 5] * 7, "a sum could overflow"),
        ("depthwise", "taps", [[1]] * 7, "2 to 256 taps"),
        ("affine", "gains/0", 32768, "gains"),
        ("affine", "shifts", [0], "each gain needs a bias"),
        ("gru", "relu", True, "false for a GRU"),
        ("gru", "weights", [[0] * 4] * 15, "three rows"),
    ],
)
def test_what_could_overflow_or_overrun_is_refused(tmp_path, kind, path, value, cause):
    document = unsealed(KEPT)
    layer = next(each for each in document["stream"]["network"]["layers"] if each["kind"] == kind)
    *inside, last = (int(key) if key.isdigit() else key for key in path.split("/"))
    reduce(getitem, inside, layer)[last] = value
    (tmp_path / "m.json").write_bytes(sealed(document))
    with pytest.raises(StethoError, match=f"damaged or edited: .*{cause}"):
        load_model(tmp_path / "m.json")
