"""The quality gate, pooling and the heart rate."""

import numpy as np
import pytest

import stethokit
from stethokit import StethoWarning
from stethokit.datasets import Clip, Dataset
from stethokit.features.quality import CHECKS
from stethokit.model.window.rules import Rules
from support import FAST_RUNTIMES, altered, assert_bit_equal, exported, sound, write

RNG = np.random.default_rng(0)
T = np.arange(16000) / 8000
WHITE = RNG.standard_normal(16000)
PINK = np.fft.irfft(np.fft.rfft(WHITE) / np.sqrt(np.arange(8001) + 10))
BREATH = sound("normal", 16000).astype(float)

POOR = {
    "zeros": (0 * T, "silence"),
    "an offset": (0 * T - 900, "silence"),
    "dither": (RNG.integers(-1, 2, 16000), "silence"),
    "clipped at full scale": (np.clip(30 * BREATH, -32768, 32767), "clipping"),
    "clipped, then turned down": (np.clip(BREATH, -400, 400), "clipping"),
    "a square wave": (np.sign(np.sin(2 * np.pi * 100 * T + 0.1)) * 32767, "clipping"),
    "white noise": (3000 * WHITE, "noise"),
    "pink noise": (3000 * PINK / PINK.std(), "noise"),
    "only the microphone's hiss": (3 * WHITE, "lost-contact"),
    "50 Hz hum": (2000 * np.sin(2 * np.pi * 50 * T) + 100 * WHITE, "lost-contact"),
    "60 Hz hum": (2000 * np.sin(2 * np.pi * 60 * T) + 100 * WHITE, "lost-contact"),
    "lifted off": (np.where(T < 0.6, BREATH, WHITE), "lost-contact"),
}
SIGNALS = {name: np.rint(wave).astype(np.int16) for name, (wave, _) in POOR.items()}


def heartbeat(rate, seconds=12):
    t, wave = (
        np.arange(8000 * seconds) / 8000,
        np.random.default_rng(1).normal(0, 150, 8000 * seconds),
    )
    phase, systole = t % (60 / rate), min(0.42 - 0.0013 * rate, 0.46 * 60 / rate)
    for delay, hertz, size, width in ((0.05, 50, 8000, 0.02), (0.05 + systole, 75, 6000, 0.014)):
        wave += size * np.exp(-(((phase - delay) / width) ** 2) / 2) * np.sin(2 * np.pi * hertz * t)
    return wave.astype(np.int16)


@pytest.fixture(scope="module")
def gated(model):
    return altered(model, window=16000, rules=Rules(CHECKS, heart_rate=True))


@pytest.mark.parametrize("name", POOR)
def test_a_poor_signal_gets_a_reason_and_no_class(gated, name):
    result = gated.classify(SIGNALS[name])
    assert (result.label, result.reason, result.heart_rate) == ("poor-signal", POOR[name][1], None)
    assert not any(result.scores.values())


@pytest.mark.parametrize("kind", ["normal", "crackle", "wheeze", "heart", "murmur"])
@pytest.mark.parametrize("divisor", [1, 100])
def test_chest_sounds_pass_at_any_gain(gated, kind, divisor):
    assert gated.classify(sound(kind, 16000) // divisor).reason is None


@pytest.mark.parametrize("runtime", FAST_RUNTIMES)
def test_every_runtime_agrees_on_quality_and_heart_rate(gated, runtime):
    beats = {f"{rate} a minute": heartbeat(rate, 2) for rate in (75, 120, 190)}
    long = np.concatenate([heartbeat(100, 20), SIGNALS["zeros"], heartbeat(200, 3)])
    with exported(runtime, gated.program) as runner:
        assert_bit_equal(runner, gated.program, SIGNALS | beats)
        assert runner.run(long).heart_rate[0] / 10 == gated.classify(long).heart_rate
        assert runner.run(np.r_[SIGNALS["white noise"], long[:9000]]).reason == 4


def test_a_clip_is_poor_only_if_more_than_half_of_it_is(gated):
    good, noise = sound("wheeze", 16000), SIGNALS["white noise"]
    assert gated.classify(np.r_[good, noise]).scores == gated.classify(good).scores
    assert gated.classify(np.r_[good, noise, noise]).reason == "noise"


@pytest.mark.parametrize("rate", [45, 60, 80, 110, 150, 190])
def test_heart_rate(gated, rate):
    assert altered(gated, window=32000).classify(heartbeat(rate)).heart_rate == pytest.approx(
        rate, abs=3
    )


def test_the_heart_rate_is_blank_when_unsure(gated):
    assert (
        altered(gated, rules=Rules(heart_rate=True)).classify(SIGNALS["white noise"]).heart_rate
        is None
    )
    assert gated.classify(heartbeat(120, 1)).heart_rate is None


def test_with_a_focus_one_abnormal_window_outweighs_a_few_normal_ones():
    scores, lengths = np.array([[31000, 1768]] * 2 + [[2000, 30768]]), [8000] * 3
    assert Rules().pool(scores, lengths, [0] * 3).argmax() == 0
    assert Rules(focus=0).pool(scores, lengths, [0] * 3).argmax() == 1


def test_a_short_end_does_not_take_over_a_clip():
    scores = np.array([[31000, 1768], [0, 32768]])
    assert Rules(focus=0).pool(scores, [16000, 7000], [0, 0]).argmax() == 0


def test_a_model_does_not_refuse_what_it_was_taught(tmp_path):
    waves = {
        "hiss": lambda i: np.roll(SIGNALS["white noise"], 99 * i),
        "murmur": lambda i: sound("murmur", 16000, i),
    }
    clips = [
        Clip(write(tmp_path / f"{k}{i}.wav", make(i)), k)
        for k, make in waves.items()
        for i in range(4)
    ]
    with pytest.warns(StethoWarning, match="4 of 8 clips would be a poor signal for noise"):
        model = stethokit.train(Dataset("d", clips), "hjorth", "logistic", folds=0)
    assert model.classify(SIGNALS["white noise"]).label == "hiss"
    assert model.classify(SIGNALS["clipped at full scale"]).reason == "clipping"
    assert model.classify(heartbeat(90)).heart_rate == pytest.approx(90, abs=3)
