import base64
import html
import io
import re
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
import soundfile

import stethokit
from stethokit.base.errors import RuntimeFault
from stethokit.report import cost
from stethokit.report.page import write_report
from support import need, need_tool, sound, write

LABEL = '<script>alert("râle")</script> $x$ {{ 1 }}'
FILE = "a&b.wav" if sys.platform == "win32" else "<b>.wav"  # as odd a name as it allows
WRONG = sound("wheeze", seed=7000)


@pytest.fixture(scope="module")
def odd_model(model):
    return replace(model, labels=(LABEL, "normal", "wheeze"), training={})


@pytest.fixture(scope="module")
def evaluation(odd_model, tmp_path_factory):
    """Eight patients, and one wheeze among the normal clips."""
    root, rows = tmp_path_factory.mktemp("held-out"), ["file;label;patient", f"{FILE};normal;q0"]
    write(root / FILE, WRONG)
    for kind, label in zip(("crackle", "normal", "wheeze"), odd_model.labels, strict=True):
        for patient in range(8):
            write(root / f"{kind}{patient}.wav", sound(kind, seed=6000 + patient))
            rows.append(f"{kind}{patient}.wav;{label};q{patient}")
    (root / "manifest.csv").write_text("\n".join(rows), "utf-8")
    return stethokit.evaluate(odd_model, root)


@pytest.fixture(scope="module")
def page(odd_model, evaluation, tmp_path_factory):
    write_report(path := tmp_path_factory.mktemp("report") / "r.html", odd_model, evaluation)
    return path.read_text("utf-8")


def rows_of(page, name):
    body = re.search(rf'id="{name}">.*?<tbody>(.*?)</tbody>', page, re.DOTALL)[1]
    cells = [re.findall(r"<t[hd].*?>(.*?)</t[hd]>", row) for row in body.split("<tr>")[1:]]
    return [[html.unescape(re.sub("<.*?>", "", cell)) for cell in row] for row in cells]


def test_it_shows_the_evaluation(page, evaluation):
    assert [
        [*map(int, row[1:])] for row in rows_of(page, "confusion")
    ] == evaluation.confusion.tolist()
    value, low, high = evaluation.intervals.sensitivity["normal"]
    assert rows_of(page, "classes")[1][:3] == [
        "normal",
        "9",
        f"{value:.1%} {low:.1%} to {high:.1%}",
    ]
    assert "baseline</dt><dd>36.0%" in page
    assert page.count("<polyline") == 3


def test_it_is_self_contained_and_names_stay_text(page, evaluation):
    assert rows_of(page, "classes")[0][0] == LABEL
    assert "<script" not in page
    assert html.escape(FILE) in page
    assert set(re.findall(r'(?:src|href)="(.{5})', page)) == {"data:"}
    assert str(evaluation.clips[0].path.parent) not in page


def test_the_mistake_can_be_heard(page):
    sounds = re.findall(r'audio/wav;base64,(.*?)"', page)
    heard = [soundfile.read(io.BytesIO(base64.b64decode(each)))[0] for each in sounds]
    assert max(np.corrcoef(samples, WRONG)[0, 1] for samples in heard) > 0.9999


def test_costs_are_called_emulated(page):
    need("cortex-m0plus")
    _, flash, _, instructions, basis = rows_of(page, "cost")[0]
    assert flash.endswith("KB")
    assert int(instructions.replace(",", "")) > 8000
    assert basis.startswith("emulated")


def test_the_command_without_a_cross_compiler(stetho, model_file, manifest, tmp_path, monkeypatch):
    def missing(*_):
        raise RuntimeFault("it needs a compiler")

    monkeypatch.setattr(cost, "bench", missing)
    ran = stetho("evaluate", model_file, manifest, "--format=json", "--report", tmp_path / "r.html")
    assert (ran.status, ran.json[0]["clips"]) == (0, 36)
    page = (tmp_path / "r.html").read_text("utf-8")
    assert rows_of(page, "cost")[0][1:] == ["–", "–", "–", "not measured: it needs a compiler"]
    assert "were also trained on" in page
    assert stetho("evaluate", model_file, manifest, "--report", tmp_path).failed_with("a folder")
    assert stetho("evaluate", model_file, manifest, "--report", manifest).failed_with("replace", 2)


PROBE = """<script>onload = () => { document.title = [
  ...[...document.images].map(image => image.naturalWidth > 0),
  ...[...document.querySelectorAll("audio")].map(audio => audio.duration)].join() }</script>"""


def test_a_browser_decodes_the_pictures_and_sounds(page, tmp_path):
    browser = need_tool("chromium")
    probed = page.replace("default-src 'none'", "default-src 'none'; script-src 'unsafe-inline'")
    (tmp_path / "r.html").write_text(probed + PROBE, "utf-8")
    options = "--headless --no-sandbox --disable-background-networking --no-proxy-server --dump-dom"
    offline = "--host-resolver-rules=MAP * ~NOTFOUND"
    command = [browser, *options.split(), offline, f"--user-data-dir={tmp_path / 'profile'}"]
    shown = subprocess.run(
        [*command, (tmp_path / "r.html").as_uri()], capture_output=True, timeout=120
    )
    count = page.count("<audio")
    expected = ",".join(["true"] * count + ["0.5"] * count)
    assert count
    assert f"<title>{expected}</title>".encode() in shown.stdout
