"""Several data sets as one, and what a data set has beside its clips."""

import json
import pickle
from collections import Counter
from pathlib import Path

import pytest

from stethokit import StethoError, StethoWarning, load_dataset
from stethokit.datasets import Clip, Dataset
from stethokit.datasets.published import sprsound
from support import real_data

STATES = "0\t0.5\t0\n0.5\t0.6\t1\n0.6\t0.9\t2\n0.9\t1\t3\n1\t1.4\t4\n"


@pytest.fixture
def timed(tmp_path):
    (tmp_path / "manifest.csv").write_text("file,label,patient\na.wav,x,1\nb.wav,y,2\nc.wav,y,3")
    (tmp_path / "a.tsv").write_text(STATES)
    return tmp_path


@pytest.fixture
def two_levels(tmp_path):
    for number, (whole, event) in enumerate(
        [("DAS", "Fine Crackle"), ("CAS", "Rhonchi"), ("Normal", "Normal"), ("Poor Quality", None)]
    ):
        events = [{"start": "0", "end": "500", "type": event}] if event else []
        path = tmp_path / f"{number}_1.5_0_p1_1.json"
        path.write_text(json.dumps({"record_annotation": whole, "event_annotation": events}))
        path.with_suffix(".wav").touch()
    return load_dataset(tmp_path)


def made(name, *clips, **more):
    return Dataset(name, [Clip(Path(file), *rest) for file, *rest in clips], **more)


def test_heart_states_beside_recordings_are_events(timed):
    dataset = pickle.loads(pickle.dumps(load_dataset(timed).relabel({"x": "z"})))
    assert [(c.path.name, c.label, c.patient, c.start, c.end) for c in dataset.events] == [
        ("a.wav", "S1", "1", 0.5, 0.6),
        ("a.wav", "systole", "1", 0.6, 0.9),
        ("a.wav", "S2", "1", 0.9, 1),
        ("a.wav", "diastole", "1", 1, 1.4),
    ]
    assert dataset.labels == ["z", "y", "y"]


def test_a_broken_state_file_is_named_only_when_events_are_used(timed):
    (timed / "b.tsv").write_text("0\t0.5\t1\n0.5\t0.6\t9\n")
    dataset = load_dataset([timed, made("other", ("d.wav", "x", "1"))])
    with pytest.warns(StethoWarning, match="b.tsv, line 2: state must be"):
        assert len(dataset.events) == 4


def test_wholes_follow_the_labels_of_their_events(two_levels):
    def wholes(dataset):
        return [clip.label for clip in dataset.wholes]

    assert wholes(two_levels) == ["crackle", "wheeze", "normal"]
    assert wholes(two_levels.relabel(sprsound.COARSER)) == ["crackle", "wheeze", "normal"]
    assert wholes(two_levels.relabel({"Fine Crackle": "odd", "Rhonchi": None})) == ["odd", "normal"]
    assert wholes(two_levels.relabel({"crackle": None})) == ["wheeze", "normal"]
    with pytest.warns(StethoWarning, match="Rhonchi as Wheeze"):
        coarse = two_levels.for_model(["Crackle", "Normal", "Wheeze"])
    assert wholes(coarse) == ["Crackle", "Wheeze", "Normal"]


def test_patients_are_kept_apart_unless_plainly_the_same():
    ids = ["7", "p2", "kauh-12"]
    first = made("a", *((f"a{p}.wav", "x", p) for p in ids), ("shared.wav", "x", "9"))
    second = made("b", *((f"b{p}.wav", "y", p) for p in [*ids, "8"]), ("shared.wav", "y", "9"))
    both = load_dataset([first, second])
    assert both.patients == [*ids, "9", "b/7", "b/p2", "kauh-12", "8", "9"]
    assert "b: took 2 patients for other people" in both.account
    halves = [made("half", (f"{n}.wav", "x", "7"), credit="A study") for n in range(2)]
    assert load_dataset(halves).patients == ["7", "7"]


def test_recorders_credits_and_coarser_labels(two_levels):
    own = made(
        "own", ("a.wav", "normal"), ("b.wav", "wheeze", None, None, None, "phone"), credit="Us"
    )
    both = load_dataset([two_levels, own, own])
    assert [clip.recorder for clip in both.clips] == [*["SPRSound"] * 3, "own", "phone"]
    assert both.labels == ["Fine Crackle", "Rhonchi", "normal", "normal", "wheeze"]
    assert both.relabel(both.coarser).labels == ["crackle", "wheeze", "normal", "normal", "wheeze"]
    assert (both.credit, both.scoring, len(both.wholes)) == (f"{sprsound.CREDIT}; Us", None, 3)
    assert "left out: 2 clips that an earlier data set has too" in both.account
    with pytest.raises(StethoError, match="list of data sets is empty"):
        load_dataset([])


def test_the_real_heart_sets_together():
    both = load_dataset([real_data("circor"), real_data("physionet2016-timed")])
    assert len(both) == 1091 + 726
    assert Counter(event.label for event in both.events)["S1"] == 21869
