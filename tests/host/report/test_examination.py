import base64
import io
import re

import numpy as np
import pytest
import soundfile

import stethokit
from stethokit.model.stream.inference import Inference
from stethokit.report.examination import page, patient_label
from stethokit.report.examination.script import Script, style
from support import need_tool, sound, write

HEART = {"name": "heart", "labels": ["murmur", "normal"], "heart": True, "normal": "normal"}
LUNG_LABELS = ("both", "crackle", "normal", "wheeze")
NAME = "<script>Zoë"


def heart_site(code, murmur, level=10, reason=None, rate=70, beats=9):
    label = "poor-signal" if reason else "murmur" if murmur > 0.5 else "normal"
    return {
        "site": code,
        "file": f"{code}.wav",
        "label": label,
        "scores": {"murmur": murmur, "normal": 1 - murmur},
        "reason": reason,
        "heart_rate": rate,
        "seconds": 10,
        "beat": [beats, 1, 3, 10 * level, 600, 1800, 500, 3000, *[50] * 40],
    }


def result_of(*sites):
    return Script().call("patientResult", HEART, "ann", sites)


def text_of(*sites):
    sheets = [{"patient": "ann", "sites": sites}]
    html = Script().call("reportPage", HEART, sheets, {"style": style(), "version": "0"})
    return " ".join(re.sub(r"<style>.*</style>|<[^>]*>", " ", html, flags=re.DOTALL).split())


def test_one_abnormal_site_decides_and_the_loudest_is_described():
    result = result_of(
        heart_site("AV", 0.1, level=30, rate=60),  # loud, but no murmur
        heart_site("PV", 0.9, level=8, rate=72),
        heart_site("TV", 0.6, level=14, rate=140),
        heart_site("MV", 0, reason="noise", rate=None),
    )
    assert (result["label"], result["confidence"], result["heart_rate"]) == ("murmur", 0.9, 72)
    assert result["murmur"] == {"phase": "systolic", "timing": "holo", "level": 14, "loudest": "TV"}
    assert [site["borderline"] for site in result["sites"]] == [False, False, True, False]


def test_a_normal_patient_is_as_sure_as_the_least_sure_site():
    result = result_of(heart_site("AV", 0.1), heart_site("MV", 0.4))
    assert (result["label"], result["confidence"], result["murmur"]) == ("normal", 0.6, None)
    assert result["borderline"]


@pytest.mark.parametrize(
    ("labels", "rows", "expected"),
    [
        (LUNG_LABELS, [(0, 0.75, 0.25, 0), (0, 0, 1, 0)], ("crackle", 0.75)),
        (LUNG_LABELS, [(0, 0.75, 0.25, 0), (0, 0, 0, 1)], ("both", 0.75)),
        (("aortic", "mitral"), [(0.625, 0.375), (0.125, 0.875)], ("mitral", 0.625)),
        (LUNG_LABELS, [], ("poor-signal", 0)),
    ],
)
def test_the_rule_for_other_labels(labels, rows, expected):
    sites = [Inference(np.multiply(row, 32768), None, (), None) for row in rows]
    refused = Inference([32768, *[0] * (len(labels) - 1)], "noise", (), None)
    assert patient_label(labels, [*sites, refused]) == expected


def test_the_report_says_what_is_borderline_and_what_was_not_judged():
    text = text_of(heart_site("AV", 0.55, beats=0), heart_site("MV", 0, reason="clipping"))
    for words in (
        "murmur 55%, borderline",
        "AV: the scores are close",
        "MV: too loud, and clipped",
        "Not recorded: PV, TV",
        "No whole beat was found",
        "This is not a diagnosis",
    ):
        assert words in text
    assert "in too few beats" in text_of(heart_site("AV", 0.9, beats=2))
    assert "Erb: the site is not known" in text_of(heart_site("Erb", 0.1))


@pytest.fixture(scope="module")
def visit(tmp_path_factory):
    folder, rows = tmp_path_factory.mktemp("visit"), ["file,patient,site"]
    sites = [(NAME, "RUA", "normal"), (NAME, "Pl", "crackle"), ("bo", "trachea", "normal")]
    for number, (patient, site, kind) in enumerate(sites):
        write(folder / f"{number}.wav", sound(kind, 8000, 300 + number))
        rows.append(f"{number}.wav,{patient},{site}")
    (folder / "visit.csv").write_text("\n".join(rows), "utf-8")
    return folder / "visit.csv"


def test_each_site_has_the_result_of_classify(stetho, model_file, visit):
    ran = stetho("examine", model_file, visit, "--format", "json")
    assert [(line["patient"], line["label"]) for line in ran.json] == [
        (NAME, "crackle"),
        ("bo", "normal"),
    ]
    assert [site["site"] for site in ran.json[0]["sites"]] == [
        "right upper anterior",
        "left posterior",
    ]
    for site in ran.json[0]["sites"]:
        (alone,) = stetho("classify", model_file, site["file"], "--format", "json").json
        assert {key: site[key] for key in alone} == pytest.approx(alone, abs=2e-6)
    rows = stetho("examine", model_file, visit, "--format", "csv").csv
    assert rows[1]["sites"] == "trachea: normal"
    assert re.search(r"\n  left posterior +crackle", stetho("examine", model_file, visit).out)


def test_the_report_holds_its_sounds_and_needs_no_script(model, visit, tmp_path):
    stethokit.examine(model, visit, report=tmp_path / "report.html")
    html = (tmp_path / "report.html").read_text("utf-8")
    assert "<script" not in html
    assert "Zoë" in html
    assert 'class="site abnormal" data-site="left posterior"' in html
    sources = re.findall(r'src="([^,"]*),?([^"]*)"', html)
    assert [kind for kind, _ in sources] == ["data:audio/wav;base64"] * 3
    played, rate = soundfile.read(io.BytesIO(base64.b64decode(sources[1][1])))
    assert rate == 8000
    assert np.corrcoef(played, sound("crackle", 8000, 301))[0, 1] > 0.999


def test_sound_beyond_the_limit_is_linked(model, visit, tmp_path, monkeypatch):
    monkeypatch.setattr(page, "_MOST_MINUTES", 2.5 / 60)
    with pytest.warns(stethokit.StethoWarning, match="links to 1 more"):
        stethokit.examine(model, visit, report=tmp_path / "report.html")
    assert (visit.parent / "2.wav").as_uri() in (tmp_path / "report.html").read_text("utf-8")


@pytest.mark.parametrize("name", ["heart", "heart-v1"])
def test_a_murmur_is_described_for_stream_and_window_models(name, tmp_path):
    files = [write(tmp_path / "ann_apex.wav", sound("murmur", 80000))]
    (ann,) = stethokit.examine(name, files)
    assert (ann.patient, ann.label, ann.sites[0].site) == ("ann", "murmur", "MV")
    assert (ann.murmur.phase, ann.murmur.loudest) == ("systolic", "MV")


def test_a_bad_file_is_named_and_the_rest_are_examined(stetho, model_file, tmp_path):
    good, bad = write(tmp_path / "ann_RUA.wav", sound("normal")), tmp_path / "ann_LUA.wav"
    bad.write_text("no sound")
    ran = stetho("examine", model_file, good, bad, "--format", "json")
    assert ran.status == 1
    assert "ann_LUA.wav" in ran.err
    assert [site["reason"] for site in ran.json[0]["sites"]] == [None, "unreadable"]
    assert stetho("examine", model_file, bad).failed_with("cannot be read as audio")
    assert stetho("examine", model_file, tmp_path, "--report", good).failed_with("would replace", 2)


def test_a_patient_prints_on_one_page():
    executable = need_tool("chromium")
    playwright = pytest.importorskip("playwright.sync_api")
    sites = [heart_site(code, 0.6) | {"wave": [1, 2]} for code in ("AV", "PV", "TV", "MV") * 3]
    about = {"style": style(), "version": "0"}
    with playwright.sync_playwright() as driver:
        tab = driver.chromium.launch(executable_path=executable).new_page()
        for count in (5, 12):
            sheets = [{"patient": "ann", "sites": sites[:count]}]
            tab.set_content(Script().call("reportPage", HEART, sheets, about))
            for paper in ("A4", "Letter"):
                assert len(re.findall(rb"/Type\s*/Page\b", tab.pdf(format=paper))) == 1
