"""A recording on the page gives what the command line gives."""

import struct
from dataclasses import replace

import numpy as np
import pytest

from stethokit import load_audio
from stethokit.deploy.web.document import web_page
from stethokit.features.quality import CHECKS
from stethokit_codegen.program import STREAM_REASONS
from support import ROOT, sound, write
from web.browsing import PHONE, as_shown


def test_a_file_gives_exactly_the_results_of_the_command_line(browse, models, tmp_path):
    samples = np.concatenate([sound("murmur", 70001), np.zeros(33000, np.int16)])
    path, tab = write(tmp_path / "beat.wav", samples), browse()
    with tab.page.expect_file_chooser() as chooser:
        tab.page.get_by_role("button", name="Open a recording").click()
    chooser.value.set_files(path)
    tab.wait_for("title", "beat.wav")
    for name, model in models.items():
        tab.choose(name)
        said = model.classify(path)
        assert tab.results() == as_shown(said)
        assert bool(said.events) == (name == "heart")
        assert tab.text("label") == said.label
    assert tab.text("rate") == f"{said.heart_rate:.0f}"


def test_every_kind_of_8_khz_file_gives_the_same_samples(browse, tmp_path):
    wave = sound("wheeze", 3001) / 32768 * 0.987
    other = sound("crackle", 3001) / 32768
    paths = [
        *(
            write(tmp_path / f"{subtype}.wav", wave, subtype=subtype)
            for subtype in ("PCM_U8", "PCM_24", "PCM_32", "DOUBLE")
        ),
        write(tmp_path / "faint.wav", wave / 999 + 0.1, subtype="FLOAT"),
        write(tmp_path / "loud.wav", wave * 5, subtype="FLOAT"),
        write(tmp_path / "stereo.wav", np.c_[wave, other], format="WAVEX"),
        write(tmp_path / "dead.wav", np.c_[other / 1000, wave]),
        write(tmp_path / "opposed.wav", np.c_[wave, -wave]),
        write(tmp_path / "lossless.flac", wave),
        write(tmp_path / "deep.flac", wave, subtype="PCM_24"),
    ]
    plain = write(tmp_path / "odd.wav", wave).read_bytes()
    wrong_block, no_length = plain[:32] + b"\4\0" + plain[34:36], b"data\0\0\0\0"
    odd_chunk = b"LIST" + struct.pack("<I", 3) + b"abc\0"
    (tmp_path / "odd.wav").write_bytes(wrong_block + odd_chunk + no_length + plain[44:])
    tab = browse(viewport=PHONE)
    for index, path in enumerate([*paths, tmp_path / "odd.wav"]):
        if index in (4, 8):
            tab.page.wait_for_timeout(1100)  # Chromium allows ten downloads a second
        tab.open(path)
        samples, _ = tab.save(tmp_path / "saved")
        assert np.array_equal(samples, load_audio(path)), path.name


@pytest.mark.parametrize("rate", [2000, 44100])
def test_other_rates_are_resampled_without_aliases(browse, tmp_path, rate):
    def tones(times, *pitches):
        return sum(0.2 * np.sin(2 * np.pi * pitch * times) for pitch in pitches)

    too_high = [4300, 7900] if rate > 8000 else []
    path = write(tmp_path / "a.wav", tones(np.arange(2 * rate) / rate, 30, 710, *too_high), rate)
    tab = browse(viewport=PHONE)
    tab.open(path)
    samples, _ = tab.save(tmp_path / "saved")
    error = samples / 32768 - tones(np.arange(16000) / 8000, 30, 710)
    assert np.abs(error[300:-300]).max() < 0.001


def test_a_bad_file_is_named_with_its_fault_and_the_last_one_stays(browse, heartbeat, tmp_path):
    (tmp_path / "words.wav").write_text("These are no samples. " * 9)
    (tmp_path / "empty.wav").touch()
    (tmp_path / "beat.txt").write_text("0\t1\tS1\n2\t1\tS2\n")
    faults = {
        (tmp_path / "words.wav",): "words.wav: it is not sound",
        (tmp_path / "empty.wav",): "empty.wav: it is not sound",
        (write(tmp_path / "short.wav", sound(count=511)),): "too short",
        (write(tmp_path / "nan.wav", np.full(900, np.nan), subtype="FLOAT"),): "0.000 s is NaN",
        (write(tmp_path / "slow.wav", sound(), 10),): "rate of 10 Hz",
        (heartbeat, heartbeat): "one recording at a time",
        (tmp_path / "beat.txt",): "beat.txt: line 2",
    }
    tab = browse()
    tab.open(heartbeat)
    for paths, fault in faults.items():
        tab.drop(*paths)
        tab.wait_for("notice", fault)
        assert tab.text("title") == "beat.wav"


def test_a_poor_signal_comes_with_advice(browse, tmp_path):
    tab = browse()
    tab.open(write(tmp_path / "nothing.wav", np.zeros(9000, np.int16)))
    assert (tab.text("verdict-of"), tab.text("label")) == ("Poor signal", "silence")
    assert "muted" in tab.page.inner_text("#advice")
    assert tab.page.is_hidden("#scores")
    advice = (ROOT / "host/web/views/advice.js").read_text()
    assert all(f'["{reason}", ' in advice for reason in (*CHECKS, *STREAM_REASONS[1:]))


def test_labels_and_file_names_stay_text(browse, models, tmp_path):
    labels = ('</script><img src=x onerror="alert(1)"> <!--', "é\u2028\\ & {{ 1 }} " + "w" * 150)
    model = replace(models["window"], labels=labels)
    (tmp_path / "index.html").write_text(web_page([model.program]), "utf-8")
    path = write(tmp_path / "<img src=x>&amp;.wav", sound("murmur", 9000))
    tab = browse(url=(tmp_path / "index.html").as_uri(), viewport=PHONE)
    tab.open(path)
    assert tab.results() == as_shown(model.classify(path))
    assert tab.page.locator("#scores span").all_text_contents() == list(labels)
    assert tab.page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]
    tab.click("edit")
    assert tab.page.locator("img").count() == 0
