"""Takes from the page, the board and `classify --audacity`, in training and scoring."""

import pytest

import stethokit
from host.datasets.laying_out import loaded, record, rows
from stethokit import StethoError, StethoWarning, load_dataset
from stethokit.datasets.annotations.model_labelled import HEADER
from support import real_data, sound, write

BEAT = "0.100000\t0.200000\tS1\n0.200000\t0.240000\tmurmur\n0.400000\t0.500000\tS2\n"


def take(root, name, label, marks=BEAT):
    write(root / f"{name}.wav", sound(count=24000, seed=sum(name.encode())))
    (root / f"{name}.txt").write_text(f"0.000000\t3.000000\t{label}\n{marks}")
    return root


def test_recordings_are_learnt_and_not_their_marks(stetho, tmp_path):
    for who in ("ann", "bo", "cy"):
        take(tmp_path / "set", f"{who}/1", "murmur")
        take(tmp_path / "set", f"{who}/2", "normal", "")
    ran = stetho("train", tmp_path / "set", "-o", tmp_path / "m.json", "--folds", "0")
    assert (ran.status, ran.out.count("set: 6 clips"), "of 3 patients" in ran.out) == (0, 2, True)


@pytest.mark.parametrize(
    ("names", "patients"),
    [
        ("normal/ann/1 normal/bo/1 murmur/cy/1", ["cy", "ann", "bo"]),
        ("ann/normal/1 ann/murmur/1 bo/normal/1", ["ann", "ann", "bo"]),
        ("normal/p1/left/1 murmur/2", [None, "p1"]),
        ("normal/ward_3/1 murmur/clinic/1", [None, None]),
    ],
)
def test_folders_of_people_and_of_classes(tmp_path, names, patients):
    dataset = load_dataset(record(tmp_path, " ".join(f"{name}.wav" for name in names.split())))
    assert (dataset.patients, set(dataset.labels)) == (patients, {"normal", "murmur"})


@pytest.mark.parametrize("other", ["unlabelled", "", "normal"])
def test_takes_from_the_board_get_their_class_from_their_track(tmp_path, other):
    take(take(tmp_path, "a", "murmur"), "b", "normal", "")
    (tmp_path / "manifest.csv").write_text(
        f"file,label,patient,site,source\na.wav,unlabelled,Ann,apex,board\nb.wav,{other},Bo,,board"
    )
    dataset = load_dataset(tmp_path).by_recording()
    assert rows(dataset) == [("a", "murmur", "Ann", None, None), ("b", "normal", "Bo", None, None)]
    assert (dataset.clips[0].site, len(dataset.events)) == ("MV", 3)


def test_poor_signal_is_no_class_unless_renamed(tmp_path):
    take(take(tmp_path, "a", "normal", ""), "b", "Poor-signal")
    dataset, warned = loaded(tmp_path)
    assert (dataset.labels, list(dataset.events)) == (["normal"], [])
    assert "left out 1 clip labelled poor-signal" in warned
    assert dataset.relabel({"poor-signal": "noise"}).labels == ["normal", "noise"]
    with pytest.raises(StethoError, match="no class can be named poor-signal"):
        dataset.relabel({"normal": "poor-signal"})


def test_a_mark_is_model_labelled_until_a_person_changes_it(tmp_path):
    take(tmp_path, "a", "murmur", BEAT.replace("0.240000", "0.300000"))
    (tmp_path / "a.model-labelled").write_text(HEADER + BEAT)
    dataset = load_dataset(tmp_path).by_recording()
    flags = {mark.label: mark.model_labelled for mark in dataset.events}
    assert flags == {"S1": True, "murmur": False, "S2": True}
    with pytest.warns(StethoWarning, match="marks of 1 recording that are model-labelled"):
        assert [mark.label for mark in dataset.checked().events] == ["murmur"]
    (tmp_path / "a.model-labelled").write_text(HEADER.replace("1", "2"))
    with pytest.raises(StethoError, match="from a newer stethokit"):
        load_dataset(tmp_path)


@pytest.mark.filterwarnings("ignore:.*trained on")
def test_a_model_is_not_scored_against_its_own_marks(stetho, tmp_path):
    heart = stethokit.load_audio(real_data("circor") / "training_data/14241_PV.flac")
    assert (
        stetho("classify", "heart", write(tmp_path / "a.wav", heart), "--audacity", tmp_path).status
        == 0
    )
    assert stetho("evaluate", "heart", tmp_path).failed_with("all its labels are model-labelled")

    (tmp_path / "manifest.csv").write_text("file,label\na.wav,murmur")
    copy = tmp_path / "a.model-labelled"
    for _ in ("as stored", "as an earlier release left them"):
        with pytest.warns(StethoWarning, match="model-labelled and not checked"):
            result = stethokit.evaluate("heart", tmp_path)
        assert (dict(result.events), "model-labelled" in result.cautions[-1]) == ({}, True)
        copy.unlink(missing_ok=True)
    copy.touch()
    assert stethokit.evaluate("heart", tmp_path).events


def test_a_folder_that_is_itself_a_class(tmp_path):
    record(tmp_path, "normal/ann/1.wav normal/bo/1.wav murmur/1.wav")
    dataset = load_dataset([tmp_path / "normal", tmp_path / "murmur"])
    assert dataset.labels == ["normal", "normal", "murmur"]
    assert dataset.patients == ["ann", "bo", None]
