"""Audacity label tracks and Raven selection tables."""

import pytest

from host.datasets.laying_out import loaded, record, rows
from stethokit import StethoError, load_dataset

TRACK = "0.250000\t1.250000\tnormal\n1.500000\t2.750000\tfine crackle\n"
TWO = [("a", "normal", None, 0.25, 1.25), ("a", "fine crackle", None, 1.5, 2.75)]
RAVEN = (
    "Selection\tView\tChannel\tBegin Time (s)\tEnd Time (s)\tLow Freq (Hz)\tAnnotation\n"
    "1\tWaveform 1\t1\t0.25\t1.25\t0.0\tnormal\n1\tSpectrogram 1\t1\t0.25\t1.25\t0.0\tnormal\n"
    "2\tSpectrogram 1\t1\t1.5\t2.75\t90.5\tfine crackle\n"
)


def lay_out(root, recordings, **tracks):
    record(root, recordings)
    for stem, text in tracks.items():
        next(root.rglob(f"{stem}.wav")).with_suffix(".txt").write_text(text)
    return root


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.txt", TRACK),
        ("A.TXT", TRACK.replace(".", ",")),
        ("a.wav.txt", TRACK.replace("\n", "\r\n\\\t100.000000\t900.000000\r\n")),
        ("a_labels.txt", TRACK.replace("\t", " ")),
        ("labels/a.txt", TRACK),
        ("a.tsv", TRACK),
        ("a.csv", TRACK.replace("\t", ",")),
        ("a.csv", "onset;offset;label\n" + TRACK.replace("\t", ";").replace(".", ",")),
        ("a.Table.1.selections.txt", RAVEN),
        ("a.selections.txt", RAVEN.replace("Annotation", "Heard").replace(".", ",")),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_tracks_as_people_save_them(tmp_path, name, text, encoding):
    (record(tmp_path, "a.wav") / "labels").mkdir()
    (tmp_path / name).write_text(text, encoding)
    assert (
        rows(load_dataset(tmp_path)) == rows(load_dataset(tmp_path / name, audio=tmp_path)) == TWO
    )


def test_takes_with_a_label_for_the_whole_and_heart_sounds(tmp_path):
    heart = "0\t3\tmurmur\n0.1\t0.2\ts1\n0.2\t0.4\tmurmur\n0.4\t0.5\tS2\n"
    dataset = load_dataset(lay_out(tmp_path, "a.wav b.wav", a=heart, b="0.01\t2.99\tnormal"))
    assert rows(dataset) == [
        ("a", "murmur", None, None, None),
        ("a", "murmur", None, 0.2, 0.4),
        ("b", "normal", None, None, None),
    ]
    assert [(c.label, c.start) for c in dataset.events] == [("S1", 0.1), ("S2", 0.4)]
    assert [clip.label for clip in dataset.wholes] == ["murmur", "normal"]


def test_what_gives_no_clip_is_named(tmp_path):
    tracks = {"a": f"{TRACK}2\t2\tcrackle\n2.8\t2.9\t\n", "b": "0\t1\tx\n2\t1\tx", "c": "0\t1\tS1"}
    (lay_out(tmp_path, "a.wav b.wav c.wav d.wav", **tracks) / "e.txt").write_text(TRACK)
    dataset, warned = loaded(tmp_path)
    assert (rows(dataset), dataset.skipped) == (TWO, 1)
    for words in (
        "kept 1 point as events",
        "left out 1 mark without a label",
        "b.txt, line 2: end (1) is not after start (2)",
        "with marks but no class: c.wav",
        "no label for 1 recorded: d.wav",
        "no recording for 1 labelled: e.txt",
    ):
        assert words in warned


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("0\t1\tS1", "only heart sounds such as S1 are marked"),
        ("0\t1\t0\t1", "line 1: expected start, end and label"),
        ("n/a\t1\tx\n1\t2\tx", "line 1: expected start, end and label"),
        ("#N/A\t1\tx\n1\t2\tx", "line 1: expected start, end and label"),
        (RAVEN.replace("1.5", ""), r"line 4: begin time \(s\) is empty"),
        (RAVEN.replace("Annotation", "Peak (dB)"), "--column label=NAME"),
    ],
)
def test_a_track_that_gives_nothing(tmp_path, text, problem):
    with pytest.raises(StethoError, match=problem):
        loaded(lay_out(tmp_path, "a.wav", a=text))


def test_a_track_without_its_recording_or_with_columns_named(tmp_path):
    with pytest.raises(StethoError, match="--column patient cannot apply"):
        load_dataset(lay_out(tmp_path, "a.wav", a=TRACK), columns={"patient": "who"})
    (tmp_path / "a.wav").unlink()
    with pytest.raises(StethoError, match="found no recording of its name"):
        load_dataset(tmp_path / "a.txt")


def test_a_track_in_milliseconds(tmp_path):
    assert "look like milliseconds" in loaded(lay_out(tmp_path, "a.wav", a="250\t1250\tx"))[1]


def test_folders_of_patients_and_splits(tmp_path):
    lay_out(tmp_path, "train/p1/a.wav test/p2/b.wav", a=TRACK, b=f"{TRACK}0\t0.1\tS1")
    dataset = load_dataset(tmp_path, "test")
    assert (dataset.patients, [c.patient for c in dataset.events]) == (["p2", "p2"], ["p2"])
    assert not load_dataset(tmp_path, "train").events


@pytest.mark.parametrize("listed", [False, True])
def test_labels_from_elsewhere_stay_unless_the_tracks_are_asked_for(tmp_path, listed):
    lay_out(tmp_path, "normal/b.wav sick/a.wav", a=TRACK, b="0\t3\tnormal")
    if listed:
        (tmp_path / "manifest.csv").write_text("file,label\nnormal/b,normal\nsick/a,sick")
    dataset, warned = loaded(tmp_path)
    assert (dataset.labels, len(dataset.events)) == (["normal", "sick"], 2)
    assert "--column label= takes the labels from the tracks" in warned
    assert rows(load_dataset(tmp_path, columns={"label": None}))[1:] == TWO


def test_a_table_that_gives_only_the_patients(tmp_path):
    (lay_out(tmp_path, "a.wav", a=TRACK) / "patients.csv").write_text("file,patient\na.wav,Ann")
    assert load_dataset(tmp_path).patients == ["Ann", "Ann"]


def test_one_raven_table_over_several_recordings(tmp_path):
    (record(tmp_path, "a.wav b.wav") / "all.txt").write_text(
        "Selection\tBegin Time (s)\tEnd Time (s)\tBegin File\tFile Offset (s)\tSpecies\n"
        "1\t0.5\t1.5\ta.wav\t0.5\tx\n2\t4\t5.25\tb.wav\t1\ty\n3\t5.5\t5.6\tb.wav\t2.5\tS1\n"
    )
    dataset = load_dataset(tmp_path)
    assert rows(dataset) == [("a", "x", None, 0.5, 1.5), ("b", "y", None, 1, 2.25)]
    assert [(c.start, c.end) for c in dataset.events] == [(2.5, 2.6)]
