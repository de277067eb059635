"""Files as recorders, phones and interrupted copies leave them."""

import os
import struct
import subprocess
import tracemalloc

import numpy as np
import pytest
import soundfile
import soxr

import stethokit
from skips import skip_without
from stethokit import StethoError, StethoWarning, load_audio
from stethokit.audio import conversion, duration
from stethokit.audio.chatter import hushed
from stethokit.audio.synthesis import LUNG_SOUNDS
from support import need_tool, sound, write

CLIP = sound("wheeze", 24000)
LIST = b"LIST" + struct.pack("<I", 18) + b"INFOISFT\5\0\0\0abcd\0\0"


def patched(path, changes):
    """A WAV of CLIP with 32-bit fields of its 44-byte header replaced, by their offset."""
    data = bytearray(write(path, CLIP).read_bytes())
    for at, value in changes.items():
        struct.pack_into("<I", data, at, value)
    path.write_bytes(data)
    return path


def flac_claiming(path, frames):
    data = bytearray(write(path, CLIP).read_bytes())
    data[21:26] = ((data[21] & 0xF0) << 32 | frames).to_bytes(5)
    path.write_bytes(data)
    return path


def encode(source, name, *options):
    command = [need_tool("ffmpeg"), "-v", "error", "-i", source, *options, source.with_name(name)]
    subprocess.run(command, check=True)
    return source.with_name(name)


@pytest.mark.parametrize(
    ("riff", "data"), [(0, 0), (36, 0), (48036, 0), (2**31 - 1, 2**31 - 1), (2**32 - 1, 2**32 - 1)]
)
def test_a_length_that_was_never_filled_in(tmp_path, riff, data):
    assert np.array_equal(load_audio(patched(tmp_path / "a.wav", {4: riff, 40: data})), CLIP)


def test_a_flac_of_unknown_length(tmp_path):
    assert np.array_equal(load_audio(path := flac_claiming(tmp_path / "a.flac", 0)), CLIP)
    assert (duration(path), duration(write(path, CLIP)), duration(tmp_path)) == (None, 3, None)


def test_list_chunks_are_not_sound(tmp_path):
    data = write(path := tmp_path / "a.wav", CLIP).read_bytes()
    path.write_bytes(data[:36] + LIST + data[36:] + LIST)
    assert np.array_equal(load_audio(path), CLIP)
    path.write_bytes(data[:40] + bytes(4) + LIST)
    with pytest.raises(StethoError, match="no samples"):
        load_audio(path)


@pytest.mark.parametrize("name", ["a.raw", "a.mp3", "a", "caf\udce9.wav"])
def test_the_content_decides_and_not_the_name(tmp_path, name):
    try:
        path = write(tmp_path / "a.wav", CLIP).rename(tmp_path / name)
    except OSError:
        skip_without("a file system that takes this name")
    assert np.array_equal(load_audio(path), CLIP)


@pytest.mark.parametrize("ending", ["wav", "aiff", "ogg", "mp3"])
def test_a_truncated_file_is_read_with_a_warning_and_no_chatter(tmp_path, capfd, ending):
    data = write(path := tmp_path / f"a.{ending}", np.tile(CLIP, 3)).read_bytes()
    path.write_bytes(data[: len(data) * 2 // 3])
    with pytest.warns(StethoWarning, match=f"a.{ending}: cut short"):
        samples = load_audio(path)
    assert len(CLIP) < len(samples) < 3 * len(CLIP)
    assert np.corrcoef(samples[: len(CLIP)], CLIP)[0, 1] > 0.99
    assert capfd.readouterr().err == ""


def test_a_header_that_stopped_counting(tmp_path):
    with pytest.warns(StethoWarning, match="leaves out the last 40,000 bytes"):
        assert len(load_audio(patched(tmp_path / "a.wav", {4: 8036, 40: 8000}))) == 4000


def test_hushing_passes_on_what_others_print(capfd):
    with hushed():
        os.write(2, b"Note: Trying to resync...\nx.py: StethoWarning: kept\n")
    assert capfd.readouterr().err == "x.py: StethoWarning: kept\n"


def test_limits(tmp_path):
    refusals = {
        patched(tmp_path / "slow.wav", {24: 1}): "sample rate is 1 Hz; the limits",
        patched(tmp_path / "fast.wav", {24: 2**31 - 1}): "sample rate .* the limits",
        patched(tmp_path / "wide.wav", {20: 1000 << 16 | 1}): "1000 channels; the limit is 64",
        patched(tmp_path / "wider.wav", {20: 60000 << 16 | 1}): "channels than the limit of 64",
        flac_claiming(tmp_path / "long.flac", 2**36 - 1): "2,386.1 hours; the limit is 8",
        write(tmp_path / "vast.wav", CLIP * 1e200, subtype="DOUBLE"): r"at 0.000 s is .*e\+20",
        os.devnull: "pipe or a device",
    }
    for path, cause in refusals.items():
        with pytest.raises(StethoError, match=cause):
            load_audio(path)


@pytest.mark.parametrize("level", [1, 1e-3])
def test_decoding_again_gives_what_keeping_gives(tmp_path, monkeypatch, level):
    path = write(tmp_path / "a.wav", np.tile(CLIP, 30) / 32768 * level, 44100, subtype="FLOAT")
    kept = load_audio(path)
    monkeypatch.setattr(conversion, "_KEPT_VALUES", 0)
    assert np.array_equal(load_audio(path), kept)


def test_an_hour_takes_little_more_memory_than_its_samples(tmp_path):
    with soundfile.SoundFile(tmp_path / "a.wav", "w", 4000, 1, "PCM_U8") as file:
        for _ in range(600):
            file.write(CLIP)
    tracemalloc.start()
    samples = load_audio(tmp_path / "a.wav")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert len(samples) == 3600 * 8000
    assert peak < 2 * samples.nbytes


def test_m4a_through_ffmpeg(tmp_path, capfd):
    path = encode(write(tmp_path / "a.wav", CLIP), "a.m4a", "-ar", "44100", "-ac", "2")
    assert np.corrcoef(load_audio(path)[: len(CLIP)], CLIP)[0, 1] > 0.99
    path.write_bytes(path.read_bytes()[:5000])
    with pytest.raises(StethoError, match=r"a.m4a: cannot be read as audio \(ffmpeg: "):
        load_audio(path)
    assert capfd.readouterr().err == ""


def test_m4a_without_ffmpeg(tmp_path, monkeypatch):
    (tmp_path / "a.m4a").write_bytes(b"\0\0\0\x1cftypM4A " + bytes(100))
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(StethoError, match=r"a.m4a: .*needs ffmpeg.* convert"):
        load_audio(tmp_path / "a.m4a")


def test_an_mp3_that_does_not_state_its_length_is_read_to_its_end(tmp_path):
    path = encode(write(tmp_path / "a.wav", CLIP), "a.mp3", "-write_xing", "0", "-q:a", "2")
    assert len(CLIP) <= len(load_audio(path)) < len(CLIP) + 2000


@pytest.fixture(scope="module")
def chest(manifest):
    return stethokit.train(manifest, folds=0)


@pytest.mark.parametrize(
    ("name", "rate", "options", "change"),
    [
        ("a.wav", 4000, {}, None),
        ("a.wav", 22050, {"subtype": "PCM_U8"}, None),
        ("a.wav", 96000, {"subtype": "PCM_24"}, lambda x: x / 1000),
        ("a.wav", 48000, {"subtype": "PCM_32", "format": "WAVEX"}, lambda x: np.c_[x, -x]),
        ("a.wav", 44100, {"subtype": "FLOAT"}, lambda x: x * 30),
        ("a.flac", 16000, {}, lambda x: np.c_[0 * x, x]),
        ("a.aiff", 11025, {}, lambda x: x / 10 + 0.4),
        ("a.ogg", 44100, {}, None),
        ("a.mp3", 44100, {}, None),
    ],
)
def test_the_same_sound_gets_the_same_label(tmp_path, chest, name, rate, options, change):
    for kind in LUNG_SOUNDS:
        x = soxr.resample(sound(kind, 12000, seed=77) / 32768, 8000, rate)
        path = write(tmp_path / name, change(x) if change else x, rate, **options)
        assert chest.classify(path).label == kind
