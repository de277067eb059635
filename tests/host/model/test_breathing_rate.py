"""The breathing rate: against its definition, known rates and real breaths, and where it shows."""

import numpy as np
import pytest

from stethokit import load_audio, load_model
from stethokit.datasets.dataset import Span
from stethokit.features.frames import FRONTENDS
from stethokit.features.reference.breathing_rate import breathing_rate
from stethokit.features.reference.stream_frames import stream_frames
from stethokit.live import terminal
from stethokit.live.events import Reading, spoilt
from stethokit.model.stream.inference import infer
from stethokit.scoring.breathing import Breathed, breathing_scores
from stream_models import breathing_model, breaths, with_rules
from support import real_data, sound, write

MODEL = breathing_model(channels=4)


@pytest.mark.parametrize(("rate", "seconds"), [(8, 30), (12, 20), (19, 10), (27, 90), (48, 20)])
def test_it_finds_the_rate_as_its_definition_does(rate, seconds):
    said = MODEL.classify(samples := breaths(rate, seconds))
    defined = breathing_rate(stream_frames(samples.astype(float), FRONTENDS["lung"]))
    assert said.breathing_rate == pytest.approx(defined, abs=0.1)
    assert said.breathing_rate == pytest.approx(rate, abs=0.6)
    assert said.windows[-1].breathing_rate == pytest.approx(rate, abs=0.6)


@pytest.mark.parametrize(
    "samples",
    [
        breaths(30, 7),
        breaths(70, 20),
        np.random.default_rng(0).integers(-3000, 3000, 160_000, np.int16),
        sound("murmur", 160_000),
    ],
    ids=["too short", "as fast as a heart", "steady noise", "a heart"],
)
def test_it_is_blank_without_breaths_to_count(samples):
    said = MODEL.classify(samples)
    assert (said.reason, said.breathing_rate) == (None, None)


def test_the_recent_rate_follows_a_change_and_forgets_after_a_poor_signal():
    silence = np.zeros(32000, np.int16)
    said = MODEL.classify(
        np.concatenate([breaths(14, 60), breaths(33, 30), silence, breaths(20, 4)])
    )
    recent = {window.end: window.breathing_rate for window in said.windows}
    assert (recent[60], recent[90]) == pytest.approx((14, 33), abs=1)
    assert recent[98] is None


def test_it_stays_right_after_its_sums_are_halved():
    rate = infer(MODEL.program, np.tile(breaths(20, 30), 20)).breathing_rate
    assert rate == pytest.approx(20, abs=0.3)


def test_it_is_the_last_column_of_a_model_that_gives_it(stetho, tmp_path):
    MODEL.save(model := tmp_path / "m.json")
    file = write(tmp_path / "a.wav", breaths(20, 12))
    (row,), (old,) = (
        stetho("classify", m, file, "--format", "json").json for m in (model, "lung-v2")
    )
    assert list(row) == [*old, "breathing_rate"]
    assert row["breathing_rate"] == pytest.approx(20, abs=0.6)


def test_it_shows_live_unless_samples_were_lost():
    said = MODEL.classify(breaths(20, 12)).windows[-1]
    assert "20 breaths/min" in terminal.describe(Reading("m", said, None))
    assert Reading("m", spoilt(said), None).record()["breathing_rate"] is None


def test_blanks_are_scored_apart_from_wrong_rates():
    at_20 = [Span(0, 1, ""), Span(1, 4, ""), Span(4, 7, "")]
    scores = breathing_scores([Breathed(0, rate, at_20) for rate in (17, 23, 23.1, None)])
    assert [score.value for score in scores.values()] == pytest.approx([3 / 4, 2 / 3])


def test_real_breaths_are_counted():
    program, recordings = with_rules(load_model("lung-v2"), breathing=True).program, []
    for file in sorted(real_data("icbhi-whole").glob("*.flac")):
        times = np.loadtxt(file.with_suffix(".tsv"), usecols=(0, 1))
        rate = infer(program, load_audio(file)).breathing_rate
        recordings.append(Breathed(file.name[:3], rate, [Span(*span, "") for span in times]))
    given, right = breathing_scores(recordings).values()
    assert given.value >= 0.6
    assert right.value >= 0.85
