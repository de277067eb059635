"""Labels as Raven, Praat, ELAN, Label Studio and Edge Impulse write them."""

import csv
import json

import numpy as np
import pytest
import soundfile

from host.datasets.laying_out import loaded, record, rows
from stethokit import StethoError, load_audio, load_dataset
from stethokit.learning.folds import groups
from stethokit.measuring.table import usable
from support import sound, write

TWO = [("a", "wheeze", None, 0.5, 1.5), ("a", "normal", None, 1.5, 2.75)]


def tabs(*lines):
    return "".join("\t".join(map(str, line)) + "\n" for line in lines)


def textgrid(short=False, **tiers):
    """Each tier's labels are those of 0 to 0.5, 1.5, 2.75 and 3 s."""
    edges = (0, 0.5, 1.5, 2.75, 3)
    lines = ["xmin = 0", "xmax = 3", "tiers? <exists>", f"size = {len(tiers)}", "item []:"]
    for number, (name, labels) in enumerate(tiers.items(), 1):
        lines += [f"item [{number}]:", 'class = "IntervalTier"', f'name = "{name}"']
        lines += ["xmin = 0", "xmax = 3", "intervals: size = 4"]
        for at, label in enumerate(labels.split(",")):
            lines += [f"intervals [{at + 1}]:", f"xmin = {edges[at]}", f"xmax = {edges[at + 1]}"]
            lines += [f'text = "{label}"']
    if short:
        lines = [line.split()[-1] for line in lines if not line.endswith(":")]
    return 'File type = "ooTextFile"\nObject class = "TextGrid"\n\n' + "\n".join(lines)


EAF = """<?xml version="1.0" encoding="UTF-8"?><ANNOTATION_DOCUMENT><HEADER>
<MEDIA_DESCRIPTOR MIME_TYPE="audio/x-wav" TIME_ORIGIN="500"/></HEADER><TIME_ORDER>
<TIME_SLOT TIME_SLOT_ID="t1" TIME_VALUE="0"/><TIME_SLOT TIME_SLOT_ID="t2" TIME_VALUE="1000"/>
<TIME_SLOT TIME_SLOT_ID="t3" TIME_VALUE="2250"/></TIME_ORDER><TIER TIER_ID="breath">
<ANNOTATION><ALIGNABLE_ANNOTATION ANNOTATION_ID="a1" TIME_SLOT_REF1="t1" TIME_SLOT_REF2="t2"/>
</ANNOTATION><ANNOTATION>
<ALIGNABLE_ANNOTATION ANNOTATION_ID="a2" TIME_SLOT_REF1="t2" TIME_SLOT_REF2="t3"/></ANNOTATION>
</TIER><TIER TIER_ID="heard"><ANNOTATION><REF_ANNOTATION ANNOTATION_ID="a3" ANNOTATION_REF="a1">
<ANNOTATION_VALUE>wheeze</ANNOTATION_VALUE></REF_ANNOTATION></ANNOTATION><ANNOTATION>
<REF_ANNOTATION ANNOTATION_ID="a4" ANNOTATION_REF="a2"><ANNOTATION_VALUE>normal</ANNOTATION_VALUE>
</REF_ANNOTATION></ANNOTATION></TIER></ANNOTATION_DOCUMENT>"""
CLOCKED = [
    ("00:00:00.500", 0.5, "00:00:01.500", 1.5, "00:00:01.000", 1.0, "wheeze"),
    ("00:00:01.500", 1.5, "00:00:02.750", 2.75, "00:00:01.250", 1.25, "normal"),
]
IN_MS = [(500, 1500, 1000, "wheeze"), (1500, 2750, 1250, "normal")]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.TextGrid", textgrid(sound=",wheeze,normal,")),
        ("a.TextGrid", textgrid(True, Mary=",,,", John=",wheeze,normal,")),
        ("a.eaf", EAF),
        ("a.txt", '"#file:///a.wav -- Monday"\n\n' + tabs(*(("x", "", *c) for c in CLOCKED))),
        ("a.txt", tabs(*(("x", "Ann", *cells) for cells in IN_MS))),
        ("all.txt", tabs(*(("x", *c, "a.eaf", "C:/a.eaf") for c in CLOCKED))),
        ("a.txt", tabs(*CLOCKED)),
        ("a.txt", tabs(("Begin Time - msec", "End Time - msec", "Duration - msec", "x"), *IN_MS)),
        ("a.ann.v2.txt", tabs((0.5, 1.5, "wheeze", 0.9), (1.5, 2.75, "normal", 0.8))),
        ("a.txt", tabs((0.5, 1.5, 1, "wheeze"), (1.5, 2.75, 1.25, "normal"))),
        ("a.lab", "0.5 1.5 wheeze 0.93\n1.5 2.75 normal 1.0"),
        ("a.csv", "wheeze,0.5,1.5\nnormal,1.5,2.75"),
        ("a.csv", "tmin,tier,text,tmax\n0.5,x,wheeze,1.5\n1.5,x,normal,2.75"),
    ],
)
def test_each_tools_track(tmp_path, name, text):
    (record(tmp_path, "a.wav") / name).write_text(text, "utf-8")
    assert rows(load_dataset(tmp_path)) == rows(load_dataset(tmp_path / name)) == TWO


def test_breath_phases_are_no_classes(tmp_path):
    text = "I 00:00:00.400 00:00:01.300\nE 00:00:01.4 00:00:02.6\nD 00:00:01.5 00:00:02.5\n"
    (record(tmp_path, "a.wav") / "a_label.txt").write_text(text)
    assert load_dataset(tmp_path).labels == ["Normal", "Crackle"]


def test_which_tier_is_taken_is_said_and_can_be_chosen(tmp_path):
    record(tmp_path, "a.wav b.wav")
    (tmp_path / "a.TextGrid").write_text(textgrid(phase=",in,out,", heard=",wheeze,normal,"))
    (tmp_path / "b.TextGrid").write_text(textgrid(phase=",in,out,", heard=",,,"))
    dataset, warned = loaded(tmp_path)
    assert (rows(dataset), warned.count("from 'heard', and not from 'phase'")) == (TWO, 1)
    assert load_dataset(tmp_path, columns={"label": "Phase"}).labels == ["in", "out"] * 2
    (tmp_path / "b.TextGrid").write_text(textgrid(ann=",wheeze,,", bo=",normal,,"))
    with pytest.raises(StethoError, match="the label could be ann or bo"):
        loaded(tmp_path)


def test_the_column_with_chest_sounds_is_the_label(tmp_path):
    text = tabs((0.5, 1.5, "ann", "wheeze"), (1.5, 2.75, "bo", "normal"))
    (record(tmp_path, "a.wav") / "a.txt").write_text(text)
    dataset, warned = loaded(tmp_path)
    assert (rows(dataset), "from 'column 4', and not from 'column 3'" in warned) == (TWO, True)


def test_numbered_columns(tmp_path):
    (record(tmp_path, "a.wav") / "a.csv").write_text("0.5,7,1,wheeze\n1.5,7,1.25,normal")
    with pytest.raises(StethoError, match="columns can be numbered"):
        load_dataset(tmp_path)
    columns = {"start": 1, "duration": 3, "label": 4}
    assert rows(load_dataset(tmp_path, columns=columns)) == TWO


@pytest.mark.parametrize("name", ["b.srt", "b.json", "b_notes.txt", "b.TextGrid", "labels.xml"])
@pytest.mark.parametrize("layout", ["folders", "table", "tracks", "none"])
def test_a_file_that_is_not_read_is_named(tmp_path, name, layout):
    home = tmp_path if layout == "none" else tmp_path / "east"
    (record(home, "b.wav") / name).write_text("wheezy")
    record(tmp_path, "" if layout == "none" else "west/a.wav")
    if layout == "table":
        (tmp_path / "manifest.csv").write_text("file,label\nwest/a.wav,x\neast/b.wav,y")
    if layout == "tracks":
        (tmp_path / "west/a.txt").write_text("0\t1\tx")
    try:
        said = loaded(tmp_path)[1]
    except StethoError as error:
        said = str(error)
    assert f"did not read 1 file that may hold labels: {name}" in said


def raven(root, name, added, *selections):
    """Each selection has its number, channel, begin and end, and a cell for each added column."""
    header = ("Selection", "View", "Channel", "Begin Time (s)", "End Time (s)", *added)
    views = ("Waveform 1", "Spectrogram 1")
    text = tabs(header, *((n, view, *rest) for n, *rest in selections for view in views))
    with open(root / name, "a") as file:
        file.write(text)
    return root


@pytest.mark.parametrize(
    ("column", "name"), [("Begin File", "b.wav"), ("Begin Path", r"C:\Users\ann\b.wav")]
)
def test_a_raven_row_belongs_to_the_file_that_it_names(tmp_path, column, name):
    added = (column, "File Offset (s)", "Annotation")
    record(tmp_path, "audio/a.wav audio/b.wav")
    raven(tmp_path, "a.Table.1.selections.txt", added, (1, 1, 3.5, 4.5, name, 0.5, "x"))
    assert rows(loaded(tmp_path)[0]) == [("b", "x", None, 0.5, 1.5)]


def test_joined_raven_tables_lose_no_row(tmp_path):
    record(tmp_path, "a.wav b.wav c.wav")
    raven(tmp_path, "all.txt", ("Begin File", "Annotation"), (1, 1, 0, 1, "a.wav", "x"))
    raven(tmp_path, "all.txt", ("Annotation", "Begin File"), (1, 1, 0, 1, "x", "b.wav"))
    raven(tmp_path, "more.txt", ("Begin File", "Annotation"), (1, 1, 0, 1, "c.wav", "x"))
    assert rows(load_dataset(tmp_path)) == [(stem, "x", None, 0, 1) for stem in "abc"]


@pytest.mark.parametrize(
    ("column", "cells"),
    [("Begin File", ("a.wav", "b.wav")), ("File Offset (s)", (0, 0.5)), ("Notes", ("", ""))],
)
def test_raven_times_that_run_on_need_file_and_offset(tmp_path, column, cells):
    selections = (1, 1, 0, 1, cells[0], "x"), (2, 1, 3.5, 4, cells[1], "y")
    soundfile.write(record(tmp_path, "a.wav") / "b.wav", sound(count=48000), 8000)
    with pytest.raises(StethoError, match=r"add the measurements Begin File and File Offset"):
        loaded(raven(tmp_path, "a.selections.txt", (column, "Annotation"), *selections))


def test_each_raven_selection_has_its_own_channel(tmp_path):
    channels = [sound(count=16000, seed=seed) for seed in range(3)]
    soundfile.write(tmp_path / "a.wav", np.column_stack(channels), 8000)
    raven(tmp_path, "a.selections.txt", ["Annotation"], (1, 1, 0, 1, "x"), (2, 3, 0, 1, "x"))
    dataset = load_dataset(tmp_path)
    assert np.array_equal(dataset.audio(), [channels[0][:8000], channels[2][:8000]])
    assert len({row.digest for row in usable(dataset).rows}) == 2


def test_of_two_raven_columns_the_one_taken_is_named(tmp_path):
    selections = (1, 1, 0.5, 1.5, "in", "wheeze"), (2, 1, 1.5, 2.75, "out", "normal")
    raven(record(tmp_path, "a.wav"), "a.selections.txt", ("Type", "Sound"), *selections)
    dataset, warned = loaded(tmp_path)
    assert (rows(dataset), "from 'Sound', and not from 'Type'" in warned) == (TWO, True)


@pytest.mark.parametrize("form", ["json", "min.json", "csv", "tsv"])
def test_label_studio(tmp_path, form):
    regions = [{"start": 0.5, "end": 1.5, "channel": 0, "labels": ["wheeze"]}]
    data = {"audio": "/data/upload/3/0a1b2c3d-a_1.wav", "patient": "Ann"}
    flat = {**data, "id": 1, "heard": regions, "all": "wheeze", "annotator": 1, "annotation_id": 4}
    flat["lead_time"] = 2.5
    result = [
        {"from_name": "heard", "type": "labels", "value": regions[0]},
        {"from_name": "all", "type": "choices", "value": {"choices": ["wheeze"]}},
    ]
    skipped = {"was_cancelled": True, "result": [{"from_name": "all", "value": {"choices": ["x"]}}]}
    full = {"id": 1, "annotations": [{"result": result}, skipped], "data": data}
    write(tmp_path / "audio/a 1.wav", sound(count=24000))
    with open(tmp_path / f"project-3.{form}", "w", newline="") as file:
        if dialect := {"csv": "excel", "tsv": "excel-tab"}.get(form):
            csv.writer(file, dialect).writerows(
                [flat, (flat | {"heard": json.dumps(regions)}).values()]
            )
        else:
            json.dump([full if form == "json" else flat], file)
    expected = [("a 1", "wheeze", "Ann", 0.5, 1.5), ("a 1", "wheeze", "Ann", None, None)]
    assert rows(load_dataset(tmp_path)) == rows(load_dataset(file.name)) == expected


def test_json_is_never_the_name_of_a_class(tmp_path):
    (record(tmp_path, "a.wav") / "m.csv").write_text('file,label\na.wav,"[""x"", ""y""]"')
    with pytest.raises(StethoError, match="line 2: label holds JSON"):
        load_dataset(tmp_path)


def sample(path, values):
    payload = {"interval_ms": 0.125, "sensors": [{"name": "audio"}], "values": values}
    path.parent.mkdir(exist_ok=True)
    path.write_text(json.dumps({"protected": {"ver": "v1"}, "signature": "0", "payload": payload}))
    return path


@pytest.mark.parametrize("folder", ["training", "{label}"])
def test_edge_impulse_pieces_of_one_recording_share_a_fold(tmp_path, folder):
    pieces = [("normal", "ann", 1), ("normal", "bo", 1), ("wheeze", "ann", 2), ("wheeze", "bo", 7)]
    for seed, (label, who, number) in enumerate(pieces):
        name = f"{label}.{who}.wav.4abc.ingestion-55aa-xy1.s{number}.json"
        sample(tmp_path / folder.format(label=label) / name, sound(seed=seed).tolist())
    dataset = load_dataset(tmp_path)
    assert dataset.audio()[3].tolist() == sound(seed=3).tolist()
    assert groups(usable(dataset)) == [0, 1, 0, 1]


@pytest.mark.parametrize("values", [[[1, 2], [3]], "x", None, [], [[[1]]]])
def test_a_damaged_edge_impulse_sample(tmp_path, values):
    with pytest.raises(StethoError, match=r"a\.json: (not an Edge Impulse|the recording is empty)"):
        load_audio(sample(tmp_path / "a.json", values))
