"""Folders as people fill them: classes, splits, and names that hold the label."""

import json
import subprocess

import pytest

from host.datasets.laying_out import loaded, record, rows
from stethokit import StethoError, load_audio, load_dataset
from stethokit.audio.decoding import self_contained
from support import need_tool, real_data, sound


def test_whatever_can_be_read_counts_and_the_rest_is_named(tmp_path):
    record(tmp_path, "a/1.wav b/2.wav b/3.wav")
    (tmp_path / "b/3.wav").rename(tmp_path / "b/no ending")
    for name in ("4.webm", "5.mkv", "6.tta"):
        command = [need_tool("ffmpeg"), "-v", "error", "-i", "2.wav", name]
        subprocess.run(command, check=True, cwd=tmp_path / "b")
    (tmp_path / "b/7.raw").write_bytes(sound().tobytes())
    (tmp_path / "b/notes.txt").write_text("second visit")
    dataset, warned = loaded(tmp_path)
    assert [c.path.name for c in dataset.clips][2:] == ["4.webm", "5.mkv", "6.tta", "no ending"]
    assert warned.endswith("left out 1 file that cannot be read as audio: 7.raw")
    assert "left out: 1 other file without sound" in dataset.account


@pytest.mark.parametrize(
    "pattern", ["{side}/{label}", "{label}/{side}", "data/{side}/{label}", "{side}/audio/{label}"]
)
@pytest.mark.parametrize(
    "sides", ["train val test", "Training Validation Testing", "train_set dev eval"]
)
def test_splits_are_never_classes(tmp_path, pattern, sides):
    for number, side in enumerate(sides.split()):
        for label in ("normal", "wheeze"):
            record(tmp_path, f"{pattern.format(side=side, label=label)}/{number}.wav")
    dataset = load_dataset(tmp_path)
    assert sorted(dataset.labels) == ["normal"] * 3 + ["wheeze"] * 3
    assert "splits: test 2, train 2, validation 2" in dataset.account
    for number, side in enumerate(("train", "validation", "test")):
        for data in (tmp_path, dataset):
            assert {clip.path.stem for clip in load_dataset(data, side).clips} == {str(number)}


def test_a_split_that_is_not_there(tmp_path):
    record(tmp_path, "train/a/1.wav test/a/2.wav")
    with pytest.raises(StethoError, match="no validation split; it has train and test"):
        load_dataset(tmp_path, "val")
    with pytest.raises(StethoError, match="unknown split 'tset'"):
        load_dataset(tmp_path, "tset")


def test_valid_and_invalid_are_classes(tmp_path):
    dataset = load_dataset(record(tmp_path, "valid/1.wav invalid/2.wav"))
    assert [(c.label, c.side) for c in dataset.clips] == [("invalid", None), ("valid", None)]


@pytest.mark.parametrize("name", ["unlabel", "Unlabeled", "Aunlabelledtest", "to_label", "test"])
def test_a_folder_without_labels_is_no_class(tmp_path, name):
    dataset, warned = loaded(record(tmp_path, f"a/1.wav b/2.wav {name}/3.wav"))
    assert dataset.labels == ["a", "b"]
    assert "left out 1 recording" in warned
    assert name in warned.removeprefix(str(tmp_path))


@pytest.mark.parametrize("name", ["unknown", "misc", "patient_03"])
def test_a_doubtful_class_is_kept_and_named(tmp_path, name):
    dataset, warned = loaded(record(tmp_path, f"a/1.wav b/2.wav {name}/3.wav"))
    assert dataset.labels == ["a", "b", name]
    assert f"took {name} for a class" in warned


def entry(path, category, **label):
    return {"path": path, "category": category, "label": label, "metadata": {"subject": "s1"}}


@pytest.mark.parametrize("at_the_top", [True, False])
def test_edge_impulse(tmp_path, at_the_top):
    record(tmp_path, "training/x.1.wav training/x.2.wav testing/x.3.wav")
    parts = [
        {"startIndex": 0, "endIndex": 3999, "label": "normal"},
        {"startIndex": 4000, "endIndex": 11999, "label": "wheeze"},
    ]
    files = [
        entry("training/x.1.wav", "training", type="label", label="crackle"),
        entry("training/x.2.wav", "training", type="unlabeled"),
        entry("testing/x.3.wav", "testing", type="multi-label", labels=parts),
    ]
    for folder in [""] if at_the_top else ["training/", "testing/"]:
        own = [
            f | {"path": f["path"][len(folder) :]} for f in files if f["path"].startswith(folder)
        ]
        (tmp_path / folder / "info.labels").write_text(json.dumps({"version": 1, "files": own}))
    dataset, warned = loaded(tmp_path, "test")
    assert rows(dataset) == [("x.3", "normal", "s1", 0, 0.5), ("x.3", "wheeze", "s1", 0.5, 1.5)]
    assert warned.endswith("no label for 1 recorded: x.2.wav")
    assert loaded(tmp_path, "train")[0].labels == ["crackle"]


def test_edge_impulse_without_its_list(tmp_path):
    record(tmp_path, "training/normal.1a.wav training/wheeze.1b.s2.wav testing/wheeze.1c.wav")
    assert load_dataset(tmp_path, "train").labels == ["normal", "wheeze"]


def test_kauh_by_its_names(tmp_path):
    (tmp_path / "Audio Files").mkdir()
    sounds = {"N": "normal", "I E W": "wheeze", "Crep": "crackle", "I C E W": "both"}
    sounds |= {"I C B": "crackle", "Bronchial": "bronchial"}
    for number, code in enumerate(sounds):
        (
            tmp_path / "Audio Files" / f"DP{number}_Heart Failure + COPD,{code},P R L ,7,M.wav"
        ).touch()
    dataset = load_dataset(tmp_path)
    assert (dataset.labels, dataset.patients[1]) == (list(sounds.values()), "kauh-1")


def test_the_real_kauh_names_say_what_its_manifest_does(tmp_path):
    for path in real_data("kauh").glob("*.flac"):
        (tmp_path / path.name).symlink_to(path)
    by_name, listed = (
        {(c.path.name, c.label, c.patient, c.recorder) for c in load_dataset(folder).clips}
        for folder in (tmp_path, real_data("kauh"))
    )
    assert (len(by_name), by_name) == (159, listed)


def test_physionet_from_its_headers_and_without_its_ecg(tmp_path):
    record(tmp_path, "training-a/a0001.wav training-b/b0001.wav")
    for name, label in {"training-a/a0001": "Abnormal", "training-b/b0001": "Normal"}.items():
        stem = name[-5:]
        lines = [f"{stem}.wav 16+44 1 16 0 0 0 0 PCG", f"{stem}.dat 16 1000 16 0 0 367 0 ECG"]
        (tmp_path / f"{name}.hea").write_text("\n".join([f"{stem} 2 8000", *lines, f"# {label}"]))
        (tmp_path / f"{name}.dat").write_bytes(bytes(800))
    dataset = load_dataset(tmp_path)
    assert (dataset.labels, dataset.scoring) == (["abnormal", "normal"], "physionet")


def test_wfdb_records_in_class_folders_and_tables(tmp_path):
    for seed, name in enumerate(("set/a/r1", "set/b/r2")):
        (tmp_path / name).parent.mkdir(parents=True)
        (tmp_path / f"{name}.dat").write_bytes(sound(seed=seed).astype("<i2").tobytes())
        (tmp_path / f"{name}.hea").write_text(f"r 1 8000\n{name[-2:]}.dat 16 1 16 0 0 0 0 PCG")
    (tmp_path / "m.csv").write_text("record,label\nset/a/r1,a\nset/b/r2.hea,b")
    for data in ("set", "m.csv"):
        dataset = load_dataset(tmp_path / data)
        assert [clip.path.name for clip in dataset.clips] == ["r1.dat", "r2.dat"]
        assert dataset.audio()[1].tolist() == sound(seed=1).tolist()
    assert load_audio(self_contained(dataset.clips[1].path)).tolist() == sound(seed=1).tolist()
