"""Scores of events, on cases small enough to count by hand."""

import pytest

import stethokit
from stethokit.datasets.dataset import Span
from stethokit.model.prediction import SoundEvent
from stethokit.model.stream.inference import Inference
from stethokit.scoring.event_scores import Annotated, event_scores
from support import real_data


def scores(events, intervals=(), states=(), rate=None):
    heard = Inference((), None, [SoundEvent(*event, 1) for event in events], rate)
    recording = Annotated("p", 10, heard, [Span(*s) for s in intervals], [Span(*s) for s in states])
    return {name: e.value for name, e in event_scores([recording], "normal", True).items()}


def test_an_interval_is_abnormal_if_an_event_overlaps_it():
    intervals = [(0, 1, "wheeze"), (1, 2, "crackle"), (2, 3, "normal"), (4, 5, "normal")]
    intervals += [(6, 7, "normal"), (8, 9, "normal")]
    events = [(0.2, 1, "crackle"), (3.5, 4.1, "wheeze"), (6.2, 6.3, "S1")]
    assert scores(events, intervals) == {
        "abnormal intervals with an event": 0.5,
        "normal intervals without one": 0.75,
        "their mean": 0.625,
    }


def test_beats_match_one_to_one_and_only_where_annotated():
    states = [(1, 1.1, "S1"), (1.1, 1.4, "systole"), (1.4, 1.5, "S2"), (1.5, 2, "diastole")]
    states += [(2, 2.1, "S1"), (11, 11.1, "S1")]  # the last lies past the recording's end
    events = [
        (1.02, 1.06, "S1"),
        (1.06, 1.1, "S1"),  # a second for the same sound
        (1.48, 1.56, "S2"),  # 70 ms late, and in the diastole
        (2.05, 2.15, "S1"),
        (5, 5.1, "S1"),  # where nothing is annotated
    ]
    assert scores(events, states=states) == {"S1 and S2 within 60 ms, F1": pytest.approx(4 / 7)}


@pytest.mark.parametrize(("rate", "right"), [(75, 1), (79.9, 1), (69, 0), (None, 0)])
def test_the_true_rate_is_from_the_median_interval(rate, right):
    states = [(at, at + 0.1, "S1") for at in (0, 0.8, 1.6, 2.4, 7)]
    assert scores([], states=states, rate=rate)["heart rate within 5 a minute"] == right


def test_evaluate_scores_what_a_published_data_set_annotates(stetho):
    data = real_data("as-published/sprsound")
    (lung,) = stetho("evaluate", "lung", data, "--format", "json").json
    assert lung["clips"] == len(stethokit.load_dataset(data)) > lung["wholes"]["clips"]
    assert lung["events"]["normal intervals without one"]["value"] > 0.7
    with pytest.warns(stethokit.StethoWarning):  # it was trained on them
        events = stethokit.evaluate("heart", real_data("as-published/circor")).events
    assert events["S1 and S2 within 60 ms, F1"].value > 0.9
