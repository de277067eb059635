"""Damaged manifests and annotation files are read or refused."""

import json

import pytest

from fuzz.mutations import Outcomes, damage, edit, rounds
from host.datasets.test_tools import EAF, textgrid
from stethokit import load_dataset
from stethokit.datasets.published import circor

EVENTS = {
    "record_annotation": "CAS",
    "event_annotation": [{"start": "300", "end": "500", "type": "Wheeze"}] * 2,
}
REGION = {"from_name": "label", "value": {"start": 0.5, "end": 1.5, "labels": ["wheeze"]}}
TASK = {"annotations": [{"result": [REGION]}], "data": {"audio": "/data/upload/1/a0001.wav"}}
CYCLES = "0.036\t0.579\t0\t0\n0.579\t2.45\t1\t1\n"
FILES = {
    "manifest.csv": 'file,label,patient,start,end,source\n1_AV.wav,"a, b",p,0.1,2,x\nd\\b,é,,,,\n',
    "7_1.5_0_p1_1.json": json.dumps(EVENTS),
    "training_data.csv": "Patient ID,Locations,Murmur,Murmur locations,Additional ID\n"
    "1,AV+MV,Present,AV,2\n2,AV,Absent,nan,1\n",
    "1.txt": "1 1 4000\nAV 1_AV.hea 1_AV.wav\n#Murmur: Present\n#Murmur locations: AV\n",
    "1_1b1_Al_sc_A.txt": CYCLES,
    "ICBHI_challenge_train_test.txt": "1_1b1_Al_sc_A\ttest\n2_1b1_Al_sc_A\ttrain\n",
    "REFERENCE.csv": "a0001,1\na0002,-1\n",
    "LS.csv": "Gender,Lung Sound Type,Location,Lung Sound ID\nM,Normal,RUA,M_N_RUA\n",
    "a0001.txt": "0.1\t0.5\twheeze\n\\\t100\t900\n0.5\t0.6\tS1\n",
    "a0002.selections.txt": "Selection\tBegin Time (s)\tEnd Time (s)\tAnnotation\n1\t0.1\t2\tx\n",
    "labels.csv": "recording,diagnosis,start_ms,duration_ms,set\na0001,x,100,900,train\n",
    "a0001.TextGrid": textgrid(sound=",wheeze,normal,"),
    "a0002.TextGrid": textgrid(True, sound=",wheeze,normal,"),
    "a0001.eaf": EAF,
    "a0001.elan.txt": "x\t\t00:00:00.500\t0.5\t00:00:01.500\t1.5\twheeze\n" * 2,
    "a0001_label.txt": "I 00:00:00.400 00:00:01.300\nD 00:00:01.500 00:00:02.500\n",
    "project.json": json.dumps([TASK]),
    "a0001.hea": "a0001 1 2000 71332\na0001.wav 16+44 1 16 0 0 0 0 PCG\n# Abnormal\n",
}
RECORDINGS = ["1_AV", "2_AV", "7_1.5_0_p1_1", "1_1b1_Al_sc_A", "a0001", "a0002", "M_N_RUA"]


@pytest.fixture
def folder(tmp_path):
    for stem in RECORDINGS:
        (tmp_path / f"{stem}.wav").touch()
    return tmp_path


def check(dataset):
    for clip in dataset.clips:
        assert clip.label.strip()
        assert clip.end is None or 0 <= (clip.start or 0) < clip.end


@pytest.mark.parametrize("name", FILES)
def test_damaged_text(folder, name):
    split, outcomes = "test" if "train_test" in name else None, Outcomes()
    if split:
        (folder / "1_1b1_Al_sc_A.txt").write_text(CYCLES)
    for rng in rounds(150):
        encoding = rng.choice(["utf-8", "utf-8", "utf-8", "utf-16", "cp1252"])
        (folder / name).write_bytes(damage(FILES[name].encode(encoding), rng))
        with outcomes.attempt():
            check(load_dataset(folder, split))
    assert outcomes.mixed


def test_edited_events(folder):
    outcomes = Outcomes()
    for rng in rounds(300):
        (folder / "7_1.5_0_p1_1.json").write_text(json.dumps(edit(EVENTS, rng)))
        with outcomes.attempt():
            check(load_dataset(folder))
    assert outcomes.mixed


def test_edited_label_studio_export(folder):
    outcomes = Outcomes()
    for rng in rounds(150):
        (folder / "project.json").write_text(json.dumps(edit([TASK], rng)))
        with outcomes.attempt():
            check(load_dataset(folder))
    assert outcomes.mixed


def test_edited_edge_impulse_labels(folder):
    entry = {"path": "a0001.wav", "category": "training", "label": {"type": "label", "label": "x"}}
    outcomes = Outcomes()
    for rng in rounds(150):
        (folder / "info.labels").write_text(json.dumps(edit({"files": [entry]}, rng)))
        with outcomes.attempt():
            check(load_dataset(folder))
    assert outcomes.mixed


def test_damaged_heart_states(tmp_path):
    outcomes = Outcomes()
    for rng in rounds(300):
        (tmp_path / "a.tsv").write_bytes(damage(b"0\t0.5\t0\n0.5\t0.6\t1\n0.6\t0.9\t2\n", rng))
        with outcomes.attempt():
            assert all(onset >= 0 for onset in circor.s1_onsets(tmp_path / "a.tsv"))
    assert outcomes.mixed
