"""Patients and sites of recordings that need no labels."""

import pytest

from host.datasets.laying_out import record
from stethokit import StethoError, StethoWarning, load_dataset
from stethokit.datasets import list_recordings
from stethokit.datasets.sites import site_named
from support import real_data


def who_and_where(*arguments, **options):
    return [(clip.patient, clip.site) for clip in list_recordings(*arguments, **options)]


@pytest.mark.parametrize(
    ("site", "spellings"),
    [
        ("AV", "av,Aortic,aortic area,Aor,RUSB,right upper sternal border,A"),
        ("PV", "Pulmonic,pulmonary valve,Pul,LUSB"),
        ("TV", "Tri,tricuspid,LLSB"),
        ("MV", "Mit,Apex,MITRAL"),
        ("left lower posterior", "P L L,LLP,posterior-left-lower,left back base"),
        ("right upper anterior", "RUA,A U R,A R U"),
        ("left lateral", "Ll,p2"),
        (None, "ward 3,left,left right anterior,"),
    ],
)
def test_spellings_of_sites(site, spellings):
    assert {site_named(text) for text in spellings.split(",")} == {site}


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        ("AV.wav mitral_2.wav", [("ann", "AV"), ("ann", "MV")]),
        ("1_AV.wav 2_MV.wav", [("ann", "AV"), ("ann", "MV")]),
        ("one.wav two.wav", [("ann", None), ("ann", None)]),
        ("bo_AV.wav bo_MV.wav cy_AV_001.wav", [("bo", "AV"), ("bo", "MV"), ("cy", "AV")]),
        ("bo/apex.wav bo/heart/x.wav cy/TV/1.wav", [("bo", "MV"), ("bo", None), ("cy", "TV")]),
        ("bo/sitting_AV.wav bo/lying_AV.wav", [("bo", "AV"), ("bo", "AV")]),
        ("murmur/bo/1.wav normal/cy/1.wav", [("bo", None), ("cy", None)]),
        ("east/p1/AV.wav west/p1/AV.wav", [("east/p1", "AV"), ("west/p1", "AV")]),
        ("2530_AV.wav 9979_MV.wav", [("2530", "AV"), ("9979", "MV")]),
        ("101_1b1_Pr_sc_Meditron.wav", [("101", "right posterior")]),
    ],
)
def test_names_tell_the_patient_and_site(tmp_path, names, expected):
    folder = record(tmp_path / "ann", names)
    assert who_and_where(folder) == expected
    if "sitting" not in names:  # as files, nothing says that their folder is a person's
        assert who_and_where([folder / name for name in names.split()]) == expected


def test_a_class_is_no_patient(tmp_path):
    with pytest.warns(StethoWarning, match="each is taken for another patient"):
        assert who_and_where(record(tmp_path / "normal", "a.wav b.wav")) == [
            ("a", None),
            ("b", None),
        ]


@pytest.mark.parametrize("name", ["manifest.csv", "visits.csv"])
def test_a_table_needs_no_labels(tmp_path, name):
    table = record(tmp_path, "a.wav b.wav c_TV.wav") / name
    table.write_text("file,label,patient,site\na.wav,,Bo,Apex\nb.wav,,Bo,Erb\nc_TV.wav,,Cy,\n")
    expected = [("Bo", "MV"), ("Bo", "Erb"), ("Cy", "TV")]
    assert who_and_where(table) == who_and_where(tmp_path) == expected


def test_nothing_to_list(tmp_path):
    with pytest.raises(StethoError, match="holds no recordings"):
        list_recordings(tmp_path)


def test_circor_as_published():
    found = who_and_where(real_data("as-published/circor"))
    assert sorted(found) == [(p, s) for p in ("14241", "9983") for s in ("AV", "MV", "PV", "TV")]


def test_one_class_is_enough_to_load(tmp_path):
    record(tmp_path, "set/normal/a.wav set/normal/b.wav")
    (tmp_path / "m.csv").write_text("file,label,site\nset/normal/a.wav,normal,aortic")
    assert load_dataset(tmp_path / "set").labels == ["normal", "normal"]
    assert [(c.label, c.site) for c in load_dataset(tmp_path / "m.csv").clips] == [("normal", "AV")]
