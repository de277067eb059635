"""A recording on the page gives what the command line gives."""

import struct
from dataclasses import replace

import numpy as np
import pytest
import soundfile

from stethokit import load_audio
from stethokit.audio.examples import examples
from stethokit.deploy.web.document import web_page
from stethokit.features.quality import CHECKS
from stethokit_codegen.program import STREAM_REASONS
from support import ROOT, sound, write
from web.browsing import PHONE, as_shown


def test_a_file_gives_exactly_the_results_of_the_command_line(browse, models, tmp_path):
    samples = np.concatenate([sound("murmur", 70001), np.zeros(33000, np.int16)])
    path, tab = write(tmp_path / "beat.wav", samples), browse()
    with tab.page.expect_file_chooser() as chooser:
        tab.page.get_by_role("button", name="Open recordings").click()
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
    paths.append(tmp_path / "odd.wav")
    tab.drop(*paths)
    tab.wait_for("library-summary", f"{len(paths)} recordings")
    saved = tab.save(tmp_path / "saved")
    for path in paths:
        assert np.array_equal(load_audio(saved.folder / f"{path.stem}.wav"), load_audio(path)), path


@pytest.mark.parametrize("rate", [2000, 44100])
def test_other_rates_are_resampled_without_aliases(browse, tmp_path, rate):
    def tones(times, *pitches):
        return sum(0.2 * np.sin(2 * np.pi * pitch * times) for pitch in pitches)

    too_high = [4300, 7900] if rate > 8000 else []
    path = write(tmp_path / "a.wav", tones(np.arange(2 * rate) / rate, 30, 710, *too_high), rate)
    tab = browse(viewport=PHONE)
    tab.open(path)
    error = tab.save(tmp_path / "saved").samples() / 32768 - tones(np.arange(16000) / 8000, 30, 710)
    assert np.abs(error[300:-300]).max() < 0.001


def test_a_bad_file_is_named_with_its_fault_and_the_last_one_stays(browse, heartbeat, tmp_path):
    (tmp_path / "words.wav").write_text("These are no samples. " * 9)
    (tmp_path / "empty.wav").touch()
    (tmp_path / "broken.zip").write_bytes(b"PK" * 99)
    (tmp_path / "beat.txt").write_text("0\t1\tS1\n2\t1\tS2\n")
    faults = {
        (tmp_path / "words.wav",): "words.wav: it is not sound",
        (tmp_path / "empty.wav",): "empty.wav: it is not sound",
        (write(tmp_path / "short.wav", sound(count=511)),): "too short",
        (write(tmp_path / "nan.wav", np.full(900, np.nan), subtype="FLOAT"),): "0.000 s is NaN",
        (write(tmp_path / "slow.wav", sound(), 10),): "rate of 10 Hz",
        (tmp_path / "broken.zip",): "broken.zip: it is damaged",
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
    tab.describe(patient=labels[0], label=labels[1])
    assert tab.page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]
    tab.show_library()
    assert tab.page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]
    tab.page.get_by_role("button", name="Report").click()
    assert labels[0] in tab.report().inner_text()
    assert tab.page.locator("img").count() == tab.report().locator("img").count() == 0


def test_any_ending_can_be_chosen_and_an_mp3_opens(browse, tmp_path):
    """iOS greys out the files that `accept` does not list by their ending."""
    path = tmp_path / "phone.mp3"
    soundfile.write(path, sound("murmur", 24000), 8000)
    tab = browse()
    assert tab.page.get_attribute("#picker", "accept") is None
    tab.page.set_input_files("#picker", path)
    tab.wait_for("title", "phone.mp3")
    assert tab.in_view() == "0:00 to 0:03"


def test_each_example_is_heard_as_the_command_line_hears_it(browse, models):
    tab = browse()
    tab.choose("window")
    for name, samples in examples("heart").items():
        tab.click("home")
        tab.choose(name)
        tab.wait_for("title", name)
        assert tab.results() == as_shown(models["window"].classify(samples))
    assert (tab.text("state"), tab.show_library()) == ("example", [])
