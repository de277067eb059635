"""The guided examination, and its report."""

import base64
import io
import re

import numpy as np
import pytest
import soundfile

from stethokit import load_model
from stethokit.deploy.web.document import web_page
from stream_models import breathing_model, breaths
from support import sound
from web.browsing import PHONE

SOUND = re.compile(r"data:audio/wav;base64,([\w+/=]+)")
LIFTED = np.zeros(40000, np.int16)


@pytest.fixture
def tab(browse):
    tab = browse("fast_microphone.js", viewport=PHONE)
    begin(tab, "Ada <b>")
    return tab


def begin(tab, patient):
    tab.press("e")
    tab.page.fill("#examination-patient", patient)
    tab.press("Enter")
    tab.wait_for("guide-patient", patient)


def chest(seconds, seed=0):
    return sound("murmur", seconds * 8000, seed=seed)


def sounds_in(report):
    files = (io.BytesIO(base64.b64decode(data)) for data in SOUND.findall(report))
    return np.array([soundfile.read(file)[0] for file in files])


def progress(tab):
    """The site that is asked for, the step, and how many sites have been recorded."""
    tab.settle()
    current = tab.page.locator("#sites [aria-current]")
    site = current.get_attribute("data-site") if current.count() else None
    step = tab.page.get_attribute("#guide", "data-step")
    return site, step, int(tab.text("library-count") or 0)


def test_a_site_is_recorded_only_while_the_signal_is_good(tab):
    tab.feed(LIFTED)
    assert progress(tab) == ("AV", "waiting", 0)
    assert "muted" in tab.text("guide-prompt")
    tab.feed(chest(8))
    assert progress(tab) == ("AV", "recording", 0)
    tab.feed(LIFTED)
    assert progress(tab) == ("AV", "waiting", 0)
    tab.feed(chest(24))  # the chest piece stays where it is
    assert progress(tab) == ("PV", "moving", 1)
    tab.feed(LIFTED)
    tab.feed(chest(20))
    assert progress(tab) == ("TV", "moving", 2)


def test_sites_are_skipped_redone_and_taken_up_after_a_reload(tab, tmp_path):
    tab.feed(chest(16))
    tab.press("n")
    assert progress(tab) == ("TV", "moving", 1)
    tab.page.click("#chest [data-site=AV]")
    tab.press("g")
    again = chest(12, seed=1)
    tab.feed(again)
    tab.page.wait_for_function("() => document.getElementById('library-count').textContent == 1")
    tab.page.locator("#sites [data-site=AV] .chip").wait_for()
    assert progress(tab) == ("TV", "moving", 1)
    tab.reload()
    begin(tab, "Ada <b>")
    assert progress(tab) == ("PV", "waiting", 1)
    assert np.array_equal(tab.save(tmp_path / "saved").samples(), again[4096:][:80000])


@pytest.mark.parametrize("organ", ["heart", "lung"])
def test_it_ends_in_the_report_of_the_command_line(browse, stetho, tmp_path, organ):
    model = tmp_path / f"{organ}.json"
    (load_model("heart") if organ == "heart" else breathing_model()).save(model)
    (tmp_path / "index.html").write_text(web_page([load_model(model).program]), "utf-8")
    tab = browse("fast_microphone.js", url=(tmp_path / "index.html").as_uri(), viewport=PHONE)
    begin(tab, "Zoë <b>")
    for site in range(2):
        while progress(tab)[1] != "recording":
            tab.press("g")  # it is in place; record anyway
        tab.feed(chest(10, site) if organ == "heart" else breaths(24, 15, site))
    while progress(tab)[0]:
        tab.press("n")
    assert (
        "beats" if organ == "heart" else "24 breaths"
    ) + " a minute" in tab.report().inner_text()
    assert "Zoë <b>" in tab.report().inner_text()
    ours = tab.download("report-save", tmp_path).read_text("utf-8")
    tab.press("Escape")
    folder = tab.save(tmp_path / "saved").folder
    assert stetho("examine", model, folder, "--report", tmp_path / "theirs.html").status == 0
    theirs = (tmp_path / "theirs.html").read_text("utf-8")
    assert SOUND.sub("", ours) == SOUND.sub("", theirs)
    assert ours.count("<audio") == 2
    assert np.abs(sounds_in(ours) - sounds_in(theirs)).max() <= 1 / 32768
