import numpy as np
import pytest
from scipy.signal import butter, sosfilt

from stethokit.features.murmur import describe_murmur
from stethokit.features.reference.murmur import murmur

PHASES = (None, "systolic", "diastolic", "systolic+diastolic")
TIMINGS = ("early", "mid", "late", "holo")
PERIOD = 6400
SYSTOLE, DIASTOLE = (640, 2560), (3040, PERIOD)
SHAPES = {  # decibels over the room's noise, across a phase
    "early": (25, 22, 8, 0, 0),
    "mid": (0, 18, 25, 18, 0),
    "late": (0, 0, 8, 22, 25),
    "holo": (20, 20, 20, 20, 20),
}


def heartbeats(systolic=None, diastolic=None, beats=12, gain=30):
    """Noise in the murmur's band with a loudness for each part, and its S1s and S2s."""
    decibels = np.full(PERIOD, 35.0)
    for (start, end), timing in ((SYSTOLE, systolic), (DIASTOLE, diastolic)):
        shape = SHAPES.get(timing, (0,) * 5)
        decibels[start:end] = np.interp(np.linspace(0, 4, end - start), range(5), shape)
    noise = np.random.default_rng(0).normal(size=PERIOD * beats)
    band = sosfilt(butter(2, (150, 500), "bandpass", fs=8000, output="sos"), noise)
    samples = np.rint(gain * band * np.tile(10 ** (decibels / 20), beats)).clip(-32768, 32767)
    starts = range(0, len(samples), PERIOD)
    sounds = [s for at in starts for s in ((at, at + 640, 0), (at + 2560, at + 3040, 1))]
    return samples.astype(np.int16), sounds


def described(samples, sounds):
    """By the C, which must agree with the reference."""
    words, expected = describe_murmur(samples, sounds), murmur(samples.astype(float), sounds)
    assert (words[0], PHASES[words[1]], TIMINGS[words[2]]) == expected[:3]
    assert words[4:8] == expected.lengths.tolist()
    assert np.array([words[3], *words[8:]]) / 10 == pytest.approx(
        [expected.level, *expected.levels], abs=0.2
    )
    return expected


@pytest.mark.parametrize("timing", TIMINGS)
@pytest.mark.parametrize("phase", ["systolic", "diastolic"])
def test_each_timing_is_told_in_each_phase(phase, timing):
    said = described(*heartbeats(**{phase: timing}))
    assert (said.beats, said.phase, said.timing) == (11, phase, timing)


def test_a_murmur_in_both_phases():
    assert described(*heartbeats("holo", "early")).phase == "systolic+diastolic"


@pytest.mark.parametrize("gain", [3, 30, 600])
def test_the_level_is_over_the_floor_at_any_gain(gain):
    assert described(*heartbeats("holo", gain=gain)).level == pytest.approx(20, abs=2)


def test_a_knock_in_a_few_beats_is_no_diastolic_murmur():
    samples, sounds = heartbeats("early")
    samples.reshape(-1, PERIOD)[:3, 3500:6000] *= 200
    assert described(samples, sounds)[1:3] == ("systolic", "early")


def test_s2_taken_for_s1_is_put_right():
    samples, sounds = heartbeats(diastolic="early")
    swapped = [(start, end, 1 - which) for start, end, which in sounds]
    assert described(samples, swapped)[1:3] == ("diastolic", "early")


def test_full_scale_and_long_recordings_do_not_overflow():
    samples, sounds = heartbeats("holo", beats=300, gain=30000)
    assert described(samples, sounds).beats == 256


@pytest.mark.parametrize(
    "sounds",
    [
        [],
        [(0, 600, 0), (2000, 2600, 0), (4000, 4600, 0)],
        [(-100, 600, 0), (2000, 2600, 1), (4000, 4600, 0)],
        [(0, 600, 0), (500, 2600, 1), (4000, 4600, 0)],
        [(0, 600, 0), (2000, 2600, 1), (9000, 9600, 0)],
    ],
)
def test_sounds_that_make_no_beat_give_nothing(sounds):
    samples = np.ones(8000, np.int16)
    assert not any(describe_murmur(samples, sounds))
    assert murmur(samples.astype(float), sounds) is None
