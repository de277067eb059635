"""The shipped models, on real and synthetic sounds."""

import numpy as np
import pytest

import stethokit
from stethokit.datasets.annotations.states import read_states
from stethokit.datasets.published import circor
from support import FAST_RUNTIMES, need, real_data, sound

LABELS = {"lung": {"normal", "crackle", "wheeze", "both"}, "heart": {"normal", "murmur"}}


@pytest.mark.parametrize("name", LABELS)
def test_they_are_small_and_carry_their_credit(stetho, name):
    model = stethokit.load_model(name)
    assert set(model.labels) == LABELS[name]
    assert model.method.weight_bytes <= 24000
    card = stetho("info", name).out
    assert all(
        words in card for words in ("et al.", "95% interval", "left out", "not a medical device")
    )


@pytest.mark.parametrize("runtime", FAST_RUNTIMES)
@pytest.mark.parametrize("name", LABELS)
def test_they_are_bit_equal(name, runtime):
    need(runtime)
    assert stethokit.verify(name, runtime=runtime).mismatches == ()


@pytest.mark.parametrize("name", LABELS)
def test_they_classify_on_the_emulated_pico(name):
    need("pico")
    model = stethokit.load_model(name)
    samples = sound("murmur", 16000) if name == "heart" else sound("wheeze", 8000)
    expected = model.classify(samples)
    assert expected.reason is None
    assert model.classify(samples, runtime="pico") == expected


@pytest.mark.parametrize("name", LABELS)
def test_their_self_test_gets_past_the_gate_to_the_classifier(name):
    from stethokit.deploy.selftest import with_checks

    program = with_checks(stethokit.load_model(name).program)
    assert program.checks[0].count >= program.window
    assert program.checks[0].outcome.reason == 0


def test_only_heart_gives_a_heart_rate(stetho):
    file = real_data("as-published/circor/training_data/14241_PV.wav")
    (row,) = stetho("classify", "heart", file, "--format", "json").json
    onsets = circor.s1_onsets(file.with_suffix(".tsv"))
    assert row["label"] == "murmur"
    assert row["heart_rate"] == pytest.approx(60 / np.median(np.diff(onsets)), abs=5)
    assert "heart_rate" not in stetho("classify", "lung", file, "--format", "json").json[0]


def test_heart_marks_a_murmur_between_the_two_sounds():
    file = real_data("as-published/circor/training_data/14241_PV.wav")
    states = list(read_states(file.with_suffix(".tsv")))

    def where(name):
        centres = [(e.start + e.end) / 2 for e in events if e.event == name]
        return [state for at in centres for start, end, state in states if start <= at < end]

    events = stethokit.load_model("heart").classify(file).events
    for name, state in (("S1", "S1"), ("murmur", "systole"), ("S2", "S2")):
        assert where(name).count(state) >= 0.9 * len(where(name)) > 10


@pytest.mark.parametrize("name", LABELS)
def test_they_say_why_they_refuse_a_sound(name):
    model, rng = stethokit.load_model(name), np.random.default_rng(0)
    speech = next(real_data("not-chest/speech").iterdir())
    signals = {
        "not-a-chest": stethokit.load_audio(speech),
        "silence": np.zeros(40000),
        "noise": rng.normal(0, 0.1, 40000),
        "lost-contact": 0.1 * np.sin(np.arange(40000) * np.pi / 80) + rng.normal(0, 0.002, 40000),
        "clipping": np.clip(sound("heart", 40000) / 300, -1, 1),
    }
    for reason, samples in signals.items():
        result = model.classify(samples)
        assert (result.label, result.reason) == ("poor-signal", reason)
    assert not model.classify(signals["not-a-chest"]).events


def test_heart_gives_no_verdict_on_breath_alone():
    result = stethokit.load_model("heart").classify(sound("normal", 48000))
    assert (result.label, result.heart_rate) == ("poor-signal", None)


@pytest.mark.parametrize("before", ["speech", "silence", "a louder place"])
def test_heart_recovers_within_seconds_when_the_chest_piece_moves(before):
    folder = real_data("as-published/circor/training_data")
    chest, model = stethokit.load_audio(folder / "14241_PV.wav"), stethokit.load_model("heart")
    earlier = {
        "speech": stethokit.load_audio(next(real_data("not-chest/speech").iterdir())),
        "silence": np.zeros(1, np.int16),
        "a louder place": stethokit.load_audio(folder / "9983_MV.wav"),
    }
    alone = model.classify(chest // 16)
    moved = model.classify(np.r_[np.resize(earlier[before], 160000), chest // 16])

    def beats(result, since):
        found = [e.start - since for e in result.events if e.event == "S1"]
        return [at for at in found if at > 4]

    assert beats(moved, 20) == pytest.approx(beats(alone, 0), abs=0.05)
    assert moved.windows[7].label == "murmur"  # twelve seconds on
    assert moved.windows[7].heart_rate == pytest.approx(alone.heart_rate, abs=5)
