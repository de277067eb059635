"""Each published layout, in miniature."""

import json
from collections import Counter

import numpy as np
import pytest
from scipy.io import savemat

from host.datasets.laying_out import loaded
from stethokit import StethoError, StethoWarning, load_dataset
from stethokit.datasets.published import circor, hf_lung, icbhi, kauh, physionet, sprsound
from support import real_data


def lay_out(root, files, recordings=""):
    for name, text in (files | dict.fromkeys(recordings.split(), "")).items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return root


def test_physionet_leaves_out_what_validation_repeats(tmp_path):
    files = {
        "training-a/REFERENCE.csv": "a0001,1\na0002,-1\na0003,1\n",
        "training-e/REFERENCE.csv": "Name;Label\r\ne00001;−1,0\r\n",
        "validation/REFERENCE.csv": "a0001,1\n",
    }
    sounds = "training-a/a0001.wav training-a/a0002.flac training-e/e00001.wav validation/a0001.wav"
    dataset, warned = loaded(lay_out(tmp_path, files, sounds))
    assert [(c.path.parent.name, c.label, c.recorder) for c in dataset.clips] == [
        ("training-a", "abnormal", "training-a"),
        ("training-a", "normal", "training-a"),
        ("training-e", "normal", "training-e"),
    ]
    assert "no recording for 1 labelled: a0003" in warned
    assert "left out 1 that repeat" in warned


VISITS = [
    ("11", "AV+MV", "Present", "MV", "13.0"),
    ("12", "AV", "Unknown", "nan", "nan"),
    ("13", "AV+AV", "Absent", "nan", "11"),
]
TABLE = {
    "training_data.csv": "Patient ID,Locations,Murmur,Murmur locations,Additional ID\n"
    + "\n".join(map(",".join, VISITS))
}
TEXTS = {
    f"data/{visit}.txt": f"{visit} 1 4000\n#Murmur: {status}\n#Murmur locations: {heard}\n"
    f"#Additional ID: {other}"
    for visit, _, status, heard, other in VISITS
}


@pytest.mark.parametrize("files", [TABLE, TEXTS, TABLE | TEXTS])
def test_circor_has_a_murmur_only_where_it_is_heard(tmp_path, files):
    stems = ["11_AV", "11_MV", "12_AV", "13_AV_1", "13_AV_2"]
    dataset = load_dataset(lay_out(tmp_path, files, " ".join(f"data/{s}.wav" for s in stems)))
    assert [(c.path.stem, c.label, c.patient) for c in dataset.clips] == [
        ("11_MV", "murmur", "11"),
        ("13_AV_1", "normal", "11"),
        ("13_AV_2", "normal", "11"),
    ]
    assert [clip.path.stem for clip in dataset.extras] == ["11_AV"]
    assert [(r.visit, r.status, r.heard) for r in circor.recordings(tmp_path)][:3] == [
        ("11", "present", False),
        ("11", "present", True),
        ("12", "unknown", False),
    ]


def test_s1_onsets(tmp_path):
    (tmp_path / "a.tsv").write_text("0\t0.5\t0\n0.5\t0.6\t1\n0.6\t0.9\t2\n1.25\t1.4\t1\n")
    assert circor.s1_onsets(tmp_path / "a.tsv") == [0.5, 1.25]


CYCLES = "0.036\t0.5\t0\t0\n0.5\t1\t1\t0\n1\t2\t0\t1\n2\t3\t1\t1\n"
STEM = "101_1b1_Al_sc_Meditron"


@pytest.mark.parametrize(
    "text",
    [
        CYCLES,
        CYCLES.encode("utf-16"),
        CYCLES.replace("\t", ";").replace(".", ","),
        CYCLES.replace("\t", ","),
        CYCLES.replace("\t", "  ").replace(".", ",").replace("\n", "\r\n\r\n"),
        f"Cycles of the first visit\nstart\tend\tcrackles\twheezes\n{CYCLES}\t\t\t\n",
    ],
)
def test_icbhi_cycles_as_people_save_them(tmp_path, text):
    dataset = load_dataset(lay_out(tmp_path, {f"{STEM}.txt": text}, f"{STEM}.wav"))
    assert dataset.labels == ["normal", "crackle", "wheeze", "both"]
    first = dataset.clips[0]
    assert (first.patient, first.recorder, first.start, first.end) == (
        "101",
        "Meditron",
        0.036,
        0.5,
    )


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("n/a\t1\t0\t0\n1\t2\t0\t0", "line 1: start must be a number"),
        ("0\t1\t0\t0\n1\t2\t0", "line 2: expected start, end, crackles, wheezes"),
        ("0\t1\t2\t0", "line 1: crackles must be 0 or 1"),
        ("", "lists no cycles"),
    ],
)
def test_a_bad_annotation_file_is_named_and_the_rest_are_read(tmp_path, text, problem):
    lay_out(tmp_path, {f"{STEM}.txt": text}, f"{STEM}.wav")
    with pytest.raises(StethoError, match=f"{STEM}.txt.*{problem}"):
        load_dataset(tmp_path)
    lay_out(tmp_path, {f"2{STEM}.txt": CYCLES}, f"2{STEM}.wav")
    with pytest.warns(StethoWarning, match=f"skipped .*{STEM}.txt.*{problem}"):
        dataset = load_dataset(tmp_path)
    assert (len(dataset), dataset.skipped) == (4, 1)


def test_icbhi_split(tmp_path):
    stems = ["1_1b1_Al_sc_A", "1_1b1_Ar_sc_A", "2_1b1_Pl_sc_B"]
    listing = "1_1b1_Al_sc_A\ttest\n1_1b1_Ar_sc_A\ttrain\n2_1b1_Pl_sc_A\ttrain\n3_1b1_Al_sc_A\ttest"
    files = {f"db/{stem}.txt": CYCLES for stem in stems}
    files["ICBHI_challenge_train_test.txt"] = listing
    lay_out(tmp_path, files, " ".join(f"db/{stem}.wav" for stem in stems))
    assert len(load_dataset(tmp_path)) == 12
    train, warned = loaded(tmp_path, "train")
    assert {clip.path.stem for clip in train.clips} == set(stems[1:])
    assert {clip.path.stem for clip in loaded(tmp_path / "db", "test")[0].clips} == {stems[0]}
    assert "on both sides of the official split: 1" in warned
    assert "2_1b1_Pl_sc_A matches no recording" in warned
    assert "no recording for 1 labelled: 3_1b1_Al_sc_A" in warned


def test_a_data_set_without_a_split(manifest):
    with pytest.raises(StethoError, match="no official split"):
        load_dataset(manifest, split="test")


def test_hls_cmds_reports_unmatched_rows(tmp_path):
    table = (
        "Gender,Lung Sound Type,Location,Lung Sound ID\nM,Wheezing,LMA, M_W_LMA\n"
        "F,Fine Crackles,LUA,F_C_LUA\nF,Pleural Rub,LUA,F_PR_LUA\n"
    )
    lay_out(tmp_path, {"LS.csv": table}, "LS/M_W_LMA.wav LS/F_FC_LUA.wav LS/F_PR_LUA.wav")
    for data in (tmp_path, tmp_path / "LS.csv"):
        dataset, warned = loaded(data)
        assert dataset.labels == ["Wheezing", "Pleural Rub"]
        assert warned.endswith("no recording for 1 labelled: F_C_LUA")
    with pytest.warns(StethoWarning, match="Pleural Rub left out, Wheezing as wheeze"):
        assert dataset.for_model(["normal", "wheeze"]).labels == ["wheeze"]


def test_hls_cmds_with_its_tables_apart_from_its_audio(tmp_path):
    table = "Lung Sound Type,Lung Sound ID\nNormal,M_N_RUA"
    lay_out(tmp_path, {"Dataset/LS.csv": table}, "zips/HS/HS/M_N_RUA.wav zips/LS/LS/M_N_RUA.wav")
    for data in (tmp_path, tmp_path / "Dataset/LS.csv"):
        assert load_dataset(data).clips[0].path == tmp_path / "zips/LS/LS/M_N_RUA.wav"


def test_sprsound_lists_recordings_without_events(tmp_path):
    annotation = json.dumps({"record_annotation": "poor quality", "event_annotation": []})
    lay_out(tmp_path, {"7_1.5_0_p1_1.json": annotation}, "7_1.5_0_p1_1.wav")
    (found,) = sprsound.recordings(tmp_path)
    assert (found.patient, found.annotation, found.label) == ("7", "Poor Quality", None)


def events(*types, **whole):
    timed = [{"start": f"{n}000", "end": f"{n}900", "type": t} for n, t in enumerate(types)]
    return json.dumps({**whole, "event_annotation": timed})


def test_every_year_of_sprsound_and_each_recording_once(tmp_path):
    first, inter, later, again = "1_2.0_0_p1_1", "2_3.0_1_p2_2", "_3.9_1_p8_3", "1_2.0_0_p1_4"
    files = {
        f"A/Detection/train_detection_json/{first}.json": events("Normal"),
        f"A/Detection/train_detection_wav/{first}.wav": "1",
        f"BioCAS2022/train2022_json/{first}.json": events("Normal", record_annotation="CAS"),
        f"BioCAS2022/train2022_wav/{first}.wav": "1",
        f"BioCAS2022/test2022_json/inter_test_json/{inter}.json": events("Stridor"),
        f"BioCAS2022/test2022_wav/{inter}.wav": "2",
        f"BioCAS2025/test2025_json/{later}.json": events("Wheeze", "Fine Crackle"),
        f"BioCAS2025/test2025_wav/{later}.wav": "3",
        f"BioCAS2025/test2025_json/{again}.json": events("Normal"),
        f"BioCAS2025/test2025_wav/{again}.wav": "1",
        f"Compression/train_compression_wav/{first}.wav": "1",
    }
    found = sprsound.recordings(lay_out(tmp_path, files))
    assert sorted((r.subset, r.path.parent.name, r.patient, r.label) for r in found) == [
        ("test2022", "test2022_wav", "2", "wheeze"),
        ("test2025", "test2025_wav", "anonymous-3.9-1", "both"),
        ("train2022", "train2022_wav", "1", "wheeze"),
    ]
    assert load_dataset(tmp_path, "test").labels == ["Stridor", "Wheeze", "Fine Crackle"]


@pytest.mark.parametrize(
    ("stems", "ending", "text"),
    [
        ("_3.9_1_p4_1|40000001__1_p1_2|40000001_3.1_p1_3|x", ".json", events("Wheeze")),
        (f"{STEM}|_1b1_Al_sc_A|1_1b1_Al_sc|1_1b1_sc_A|1__Al_sc_A|102_x", ".txt", "0\t1\t0\t1"),
        ("steth_20190101_10_00_00|trunc_L1_3|steth_", "_label.txt", "Wheeze 00:00:01 00:00:02"),
        ("BP1_Asthma,E W,P L L,70|BP2_E W,P L L,70,M|P3_,W,,,|DP_Asthma,W", ".md", ""),
    ],
)
def test_a_name_that_lacks_a_field_keeps_its_recording(tmp_path, stems, ending, text):
    stems = stems.split("|")
    lay_out(tmp_path, {stem + ending: text for stem in stems} | {f"{s}.wav": "" for s in stems})
    assert [label.lower() for label in load_dataset(tmp_path).labels] == ["wheeze"] * len(stems)


def test_hf_lung(tmp_path):
    steth, trunc = "train/steth_20190507_14_34_58", "test/trunc_2019-05-07-16-03-12-L6_2"
    files = {
        f"{steth}_label.txt": "I 00:00:00.400 00:00:01.300\nE 00:00:01.400 00:00:02.600\n"
        "Rhonchi 00:00:01.500 00:00:02.500\n",
        f"{trunc}_label.txt": "I 00:00:01.0 00:00:02.0\nD 00:00:01.0 00:00:02.0\n"
        "Wheeze 00:00:01.5 00:00:02.25\nD 00:00:03.0 00:00:04.0\n",
    }
    dataset = load_dataset(lay_out(tmp_path, files, f"{steth}.wav {trunc}.wav"))
    assert [(c.label, c.start, c.end, c.recorder, c.site, c.side) for c in dataset.clips] == [
        ("Wheeze+Crackle", 1, 2.25, "HF-Type-1", "left lower anterior", "test"),
        ("Crackle", 3, 4, "HF-Type-1", "left lower anterior", "test"),
        ("Normal", 0.4, 1.3, "Litt3200", None, "train"),
        ("Rhonchi", 1.5, 2.5, "Litt3200", None, "train"),
    ]
    assert set(dataset.patients) == {"hf-20190507"}
    assert [(r.label, len(r.phases)) for r in hf_lung.recordings(tmp_path)] == [
        ("both", 1),
        ("wheeze", 2),
    ]


def test_physionet_with_its_annotations(tmp_path):
    files = {
        "training-a/REFERENCE.csv": "a0001,1\na0002,1\n",
        "training-b/REFERENCE.csv": "b0001,-1\n",
        "training-b/REFERENCE-SQI.csv": "b0001,-1,0\n",
        "training-e/REFERENCE.csv": "e00001,1\ne00002,-1\ne00003,-1\n",
        "annotations/updated/training-a/REFERENCE_withSQI.csv": "a0001,1,1\na0002,1,0\n",
        "annotations/hand_corrected/training-a_StateAns/a0002_StateAns.mat": "damaged",
        "annotations/Online Appendix_training set.csv": "\ufeffChallenge record name,Database,"
        "Original record name,Diagnosis,Subject ID,# Raw record,Transducer site on body\n"
        "a0001,training-a,C45S1,MVP,,,Apex\na0002,training-a,C45S0b,MVP ,,,\n"
        "b0001,training-b,S66f2_data,Normal,66,,\n"
        "e00001,training-e,14,CAD,,14,\ne00002,training-e,e01430,Normal,,14,\n",
    }
    stems = "a/a0001 a/a0002 b/b0001 e/e00001 e/e00002 e/e00003".split()
    lay_out(tmp_path, files, " ".join(f"training-{stem}.wav" for stem in stems))
    onsets = {1: "S1", 201: "systole", 601: "(N", 801: "S2", 901: "N)", 1001: "S1", 1201: "systole"}
    table = np.array([[at, np.array([[name]], object)] for at, name in onsets.items()], object)
    folder = tmp_path / "annotations/hand_corrected/training-a_StateAns"
    savemat(folder / "a0001_StateAns.mat", {"state_ans": table})
    found = physionet.recordings(tmp_path)
    assert [(r.patient, r.diagnosis, r.usable) for r in found] == [
        ("a-C45", "MVP", True),
        ("a-C45", "MVP", False),
        ("b-66", "Normal", False),
        ("e-abnormal-14", "CAD", True),
        ("e-normal-14", "Normal", True),
        ("e00003", "", True),
    ]
    assert found[0].states == [(0, 0.1, "S1"), (0.1, 0.3, "systole"), (0.5, 0.6, "S1")]
    dataset = load_dataset(tmp_path)
    assert (dataset.patients[-1], dataset.clips[0].site) == (None, "MV")
    with pytest.warns(StethoWarning, match="a0002_StateAns.mat: not a MATLAB file"):
        assert len(dataset.events) == 3


def test_the_details_of_real_recordings():
    first = icbhi.recordings(real_data("as-published/icbhi"))[0]
    assert (first.patient, first.diagnosis, first.split) == ("101", "URTI", "test")
    assert (first.label, first.site, len(first.segments)) == ("normal", "left anterior", 12)
    heart = circor.recordings(real_data("as-published/circor"))[0]
    timings = [heart.details[f"{phase} murmur timing"] for phase in ("systolic", "diastolic")]
    assert (heart.label, timings, len(heart.states) > 20) == (
        "murmur",
        ["Early-systolic", ""],
        True,
    )
    lungs = kauh.recordings(real_data("kauh"))
    assert (len(lungs), lungs[0].diagnosis, lungs[0].site) == (
        159,
        "Asthma",
        "left middle posterior",
    )


@pytest.mark.parametrize(
    ("name", "author", "labels"),
    [
        ("circor", "Oliveira", {"normal": 752, "murmur": 339}),
        ("physionet2016", "Liu", {"normal": 50, "abnormal": 50}),
        ("as-published/circor", "Oliveira", {"murmur": 4}),
        ("as-published/icbhi", "Rocha", {"normal": 56, "wheeze": 10, "crackle": 1}),
    ],
)
def test_the_real_ones(name, author, labels):
    dataset = load_dataset(real_data(name))
    assert (Counter(dataset.labels), author in dataset.credit) == (labels, True)
