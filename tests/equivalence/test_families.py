"""Every family in the registry gives the same bits on every runtime."""

import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from builds import sanitised
from stethokit import load_audio, load_model
from stethokit.board import mpy
from stethokit.features.recipe import Selection
from stethokit.features.wavelets import WAVELETS
from stethokit.model.vectors import load_vectors
from stethokit.runtimes import compiled, cortex
from stethokit.runtimes.native import Native
from support import (
    FAMILIES,
    FAST_RUNTIMES,
    VECTORS,
    assert_bit_equal,
    exported,
    features_program,
    real_data,
)


@pytest.fixture(scope="module")
def signals():
    vectors = load_vectors(
        VECTORS / "vectors-v1.json", load_model(VECTORS / "model-v1.json").program
    )
    return {vector.name: vector.samples for vector in vectors}


def extremes(name):
    """The family at the two ends of its range of scales."""
    selection = Selection.parse(name)
    axis = selection.family.axis(selection.options)
    labels = list(axis.labels.values())
    return f"{name}:{axis.key}={labels[0]}+{labels[-1]}" if axis.key else name


@st.composite
def clips(draw):
    """Stretches of noise, tones, constants and square waves, at any level and offset."""
    rng, parts = np.random.default_rng(draw(st.integers(0, 2**32))), []
    for _ in range(draw(st.integers(1, 3))):
        count, period = draw(st.integers(512, 1500)), draw(st.floats(2, 400))
        tone = np.sin(2 * np.pi * np.arange(count) / period + 1)
        shape = draw(st.sampled_from([0, 1, 2, 3]))
        wave = [rng.uniform(-1, 1, count), tone, np.zeros(count), np.sign(tone)][shape]
        offset = draw(st.sampled_from([0, -1, 100, 32767, -32768]))
        parts.append(wave * 2 ** draw(st.floats(0, 17)) + offset)
    return np.clip(np.rint(np.concatenate(parts)), -32768, 32767).astype(np.int16)


@pytest.mark.parametrize("name", FAMILIES)
def test_the_host_still_computes_what_was_recorded(name, signals):
    recorded = json.loads((VECTORS / "families.json").read_text())[name]
    host = Native(features_program(name))
    assert {key: list(host.run(samples).features) for key, samples in signals.items()} == recorded


@pytest.mark.parametrize("runtime", [pytest.param("native", marks=pytest.mark.slow), "micropython"])
@pytest.mark.parametrize("name", FAMILIES)
def test_each_family_alone(name, runtime, signals):
    """So that its export must bring all that it needs."""
    for features in {name, extremes(name)}:
        program = features_program(features)
        with exported(runtime, program) as runner:
            assert_bit_equal(runner, program, signals)


@pytest.mark.parametrize("runtime", [name for name in FAST_RUNTIMES if name != "micropython"])
def test_every_family_in_one_build(runtime, signals):
    for features in (FAMILIES, map(extremes, FAMILIES)):
        program = features_program(",".join(features))
        with exported(runtime, program) as runner:
            assert_bit_equal(runner, program, signals)


def cheapest(name):
    """One scale, as the emulated Pico is slow. The kernels loop over scales in plain Python."""
    selection = Selection.parse(name)
    axis = selection.family.axis(selection.options)
    return f"{name}:{axis.key}={axis.labels[selection.scales[1]]}" if axis.key else name


@pytest.mark.parametrize("thumb", [True, False], ids=["thumb", "viper"])
def test_a_32_bit_interpreter(signals, thumb, monkeypatch):
    """Desktop MicroPython has 64-bit words. Only on the Pico would an overflow show."""
    chosen = ["full scale, alternating", "full scale, random", "one step of noise", "shortest"]
    chosen = chosen if thumb else chosen[:2]
    monkeypatch.setattr(mpy, "THUMB", mpy.THUMB if thumb else ())
    program = features_program(",".join(map(cheapest, FAMILIES)))
    with exported("pico", program) as runner:
        assert_bit_equal(runner, program, {key: signals[key] for key in chosen})


def test_the_longest_window_on_a_32_bit_interpreter(signals):
    """One family for each kind of sum that grows with the length."""
    program = features_program("hjorth,msld-a:d=1,msld-b:d=1,time:ssi+dasdv+log")
    with exported("pico", program) as runner:
        assert_bit_equal(runner, program, {"longest": signals["longest"]})


@pytest.mark.parametrize("runtime", ["native", "cortex-m0plus", "cortex-m4"])
def test_the_portable_c_gives_the_same_bits_as_the_tuned(runtime, signals, monkeypatch):
    for module in (compiled, cortex):
        monkeypatch.setattr(module, "STRICT_C", (*module.STRICT_C, "-DSK_PORTABLE"))
    program = features_program(",".join(FAMILIES))
    with exported(runtime, program) as runner:
        assert_bit_equal(runner, program, signals)


@pytest.mark.parametrize("runtime", FAST_RUNTIMES)
def test_other_settings(runtime, signals):
    chosen = [f"{tree}:wavelet={name}" for tree in ("dwt", "wpd") for name in WAVELETS]
    chosen += ["wpd:edges=0+31.25+62.5+125+250+500+1000+1500+2000", "gld:d=200:levels=16"]
    chosen += ["stft-gldm:resolution=25-20:d=3", "stft-gldm:resolution=500-475:beta=8:d=128"]
    program = features_program(",".join(chosen))
    short = {name: samples[:9000] for name, samples in signals.items()}
    with sanitised(program) if runtime == "native" else exported(runtime, program) as runner:
        assert_bit_equal(runner, program, short)


@pytest.mark.sanitisers
@pytest.mark.parametrize("name", FAMILIES)
def test_the_c_under_sanitisers(name, signals):
    """Each family alone, so that it has only the scratch space that it asked for."""
    for features in {name, extremes(name)}:
        program = features_program(features)
        with sanitised(program) as runner:
            assert_bit_equal(runner, program, signals)

            @settings(max_examples=25)
            @given(clips())
            def check(samples):
                assert_bit_equal(runner, program, {"generated": samples})  # noqa: B023

            check()


@pytest.mark.parametrize("runtime", FAST_RUNTIMES[1:])
def test_generated_signals(runtime):
    program = features_program(",".join(map(extremes, FAMILIES)))
    with exported(runtime, program) as runner:

        @settings(max_examples=40)
        @given(clips())
        def check(samples):
            assert_bit_equal(runner, program, {"generated": samples})

        check()


@pytest.mark.parametrize("runtime", FAST_RUNTIMES)
def test_real_recordings(runtime):
    files = sorted(real_data("sprsound/train_wav").iterdir())[::250]
    files += sorted(real_data("yaseen").glob("*/*"))[::200]
    assert len(files) > 8
    program = features_program(",".join(FAMILIES), window=200_000)
    with exported(runtime, program) as runner:
        assert_bit_equal(runner, program, {file.name: load_audio(file) for file in files})
