"""The shipped models must hear the examples rightly. New weights may need new examples."""

import numpy as np
import pytest

from stethokit import load_model
from stethokit.audio.examples import CRACKLES, FIRST_BEAT, SYSTOLE, WHEEZE, example_files, examples

BREATHING_RATE = 15
FILES = example_files()
SOUNDS = FILES | examples("heart") | examples("lung")


def heard(model, name, label):
    said = load_model(model).classify(SOUNDS[name])
    assert (said.label, said.reason) == (label, None)
    assert said.confidence > 0.75
    assert [window.reason for window in said.windows if window.reason] == []
    return said


def middles(said, event):
    return np.array([(each.start + each.end) / 2 for each in said.events if each.event == event])


def test_normal_breathing_has_no_marks():
    assert heard("lung", "Normal breathing", "normal").events == ()


@pytest.mark.parametrize(
    ("name", "sound", "place"),
    [
        ("breath.wav", "wheeze", WHEEZE),
        ("crackles.wav", "crackle", CRACKLES),
        ("Wheeze", "wheeze", WHEEZE),
        ("Crackles", "crackle", CRACKLES),
    ],
)
def test_each_breath_is_marked_where_its_sound_is(name, sound, place):
    said = heard("lung", name, sound)
    assert {each.event for each in said.events} == {sound}
    times = np.arange(0, said.end, 0.01)
    marked = np.any([(each.start <= times) & (times < each.end) for each in said.events], axis=0)
    phases = times * BREATHING_RATE / 60 % 1
    sounding = (place[0] < phases) & (phases < place[1])
    assert marked[sounding].mean() > 0.8
    assert marked[~sounding].mean() < 0.45  # a mark outlasts its sound
    if name in FILES:  # the page's are too short for a rate
        assert said.breathing_rate == pytest.approx(BREATHING_RATE, abs=1)


@pytest.mark.parametrize(
    ("name", "label", "rate"),
    [
        ("Normal heart", "normal", 72),
        ("Murmur", "murmur", 72),
        ("beat.wav", "murmur", 72),
        ("healthy/normal/bo/mitral.wav", "normal", 68),
        ("healthy/normal/eli/mitral.wav", "normal", 84),
        ("patient/gus_aortic.wav", "normal", 76),
        ("patient/gus_mitral.wav", "murmur", 76),
    ],
)
def test_each_beat_is_marked_where_its_sounds_are(name, label, rate):
    said = heard("heart", name, label)
    assert said.heart_rate == pytest.approx(rate, abs=1)
    beats = np.arange(FIRST_BEAT, said.end - 0.5, 60 / rate)
    murmurs = beats[1:] + SYSTOLE / 2 if label == "murmur" else []  # marked once it repeats
    for event, times in {"S1": beats, "S2": beats + SYSTOLE, "murmur": murmurs}.items():
        whole = [time for time in middles(said, event) if time < beats[-1] + SYSTOLE + 0.1]
        assert whole == pytest.approx(list(times), abs=0.07), event
