"""`stetho takes`, against desktop MicroPython and files that the firmware's own code wrote."""

import errno
import shutil

import numpy as np
import pytest
import soundfile

import stethokit
from stethokit import StethoError
from stethokit.board.installation import Installation
from stethokit.board.profiles import Room
from stethokit.board.takes import StoredTakes, decode
from stethokit.live.wav import GrowingWav
from support import VECTORS, desktop_board, sound
from takes import store_take

SOUNDS = [sound("wheeze", 30208) // 4, sound("crackle", 9216) // 4]


@pytest.fixture
def board(tmp_path):
    """The port, and the folder of its two takes."""
    root = tmp_path / "board"
    root.mkdir()
    for samples in SOUNDS:
        store_take(root, samples)
    with desktop_board(root) as port:
        yield port, root / "stetho-takes"


def names(folder):
    return sorted(path.name for path in folder.iterdir())


@pytest.mark.parametrize(("name", "count"), [("take-v1.wav", 1024), ("take-v2.flac", 8192)])
def test_a_take_of_each_version_opens_here_and_as_a_plain_sound_file(name, count):
    expected = [i * i * 7 % 4001 - 2000 for i in range(count)]
    assert decode((VECTORS / name).read_bytes()).tolist() == expected
    assert stethokit.load_audio(VECTORS / name).tolist() == expected


def test_takes_of_both_versions_are_fetched_from_one_board_as_wav(tmp_path):
    (tmp_path / "board" / "stetho-takes").mkdir(parents=True)
    shutil.copy(VECTORS / "take-v1.wav", tmp_path / "board" / "stetho-takes" / "0007.wav")
    store_take(tmp_path / "board", SOUNDS[1])
    with desktop_board(tmp_path / "board") as port:
        fetched = stethokit.fetch_takes(tmp_path / "set", port=port)
    assert [(take.number, take.seconds) for take in fetched] == [(7, 0.128), (8, 1.152)]
    assert {soundfile.info(take.path).format for take in fetched} == {"WAV"}


@pytest.mark.parametrize("name", ["take-v1.wav", "take-v2.flac"])
def test_no_cut_or_changed_byte_passes_as_other_sound(name):
    data = (VECTORS / name).read_bytes()
    whole, refusals = decode(data), 0
    for at in (*range(90), len(data) - 1):
        with pytest.raises(StethoError):
            decode(data[:at])
        try:
            changed = decode(data[:at] + bytes([data[at] ^ 1]) + data[at + 1 :])
        except StethoError:
            refusals += 1
        else:
            assert np.array_equal(changed, whole)
    assert refusals > 40


def test_takes_become_a_data_set_and_leave_the_board(stetho, board, tmp_path):
    port, stored = board
    ran = stetho("takes", tmp_path / "set", "--port", port, "--label", "a", "--patient", "p1")
    assert (ran.status, ran.err) == (0, "")
    assert "Take 2 (1.2 s) saved as" in ran.out
    data = stethokit.load_dataset(tmp_path / "set")
    assert [(clip.label, clip.patient) for clip in data.clips] == [("a", "p1")] * 2
    assert [take.tolist() for take in data.audio()] == [take.tolist() for take in SOUNDS]
    assert names(stored) == []
    assert "has no takes" in stetho("takes", tmp_path / "set", "--port", port).out


def test_a_take_is_never_added_twice(stetho, board, tmp_path):
    port, stored = board
    assert "unlabelled" in stetho("takes", tmp_path / "set", "--port", port, "--keep").out
    assert names(stored) == ["0001.flac", "0002.flac"]
    again = stethokit.fetch_takes(tmp_path / "set", port=port)
    assert [(take.number, take.is_new) for take in again] == [(1, False), (2, False)]
    assert (len(names(tmp_path / "set")), names(stored)) == (3, [])


@pytest.mark.slow
@pytest.mark.parametrize(("at", "cause"), [(50, "version 6, newer"), (999, "checksum")])
def test_a_take_that_cannot_be_read_stays_and_the_rest_come(stetho, board, tmp_path, at, cause):
    port, stored = board
    data = bytearray((stored / "0001.flac").read_bytes())
    data[at] ^= 4
    (stored / "0001.flac").write_bytes(data)
    ran = stetho("takes", tmp_path / "set", "--port", port)
    assert (ran.status, cause in ran.err, "Take 2" in ran.out) == (1, True, True)
    assert names(stored) == ["0001.flac"]


def test_a_take_that_was_rounded_is_named_and_the_manifest_says_so(stetho, tmp_path):
    (tmp_path / "board").mkdir()
    noise = np.random.default_rng(0).normal(0, 500, 125_000).astype(np.int16)
    store_take(tmp_path / "board", noise, room=140_000)
    with desktop_board(tmp_path / "board") as port:
        ran = stetho("takes", tmp_path / "set", "--port", port)
    assert (ran.status, "take 1 was too loud to fit exactly" in ran.err) == (0, True)
    assert "board: low bits rounded off after 9." in (tmp_path / "set" / "manifest.csv").read_text()


def full_disk(self, samples):
    raise OSError(errno.ENOSPC, "No space left on device")


def bad_disk(self, samples, append=GrowingWav.append):
    append(self, samples ^ 1)


@pytest.mark.parametrize(("append", "cause"), [(full_disk, "no space"), (bad_disk, "read back")])
def test_nothing_is_deleted_until_its_copy_is_right(
    stetho, board, tmp_path, monkeypatch, append, cause
):
    port, stored = board
    monkeypatch.setattr(GrowingWav, "append", append)
    assert stetho("takes", tmp_path / "set", "--port", port).failed_with(cause)
    assert (names(stored), names(tmp_path / "set")) == (
        ["0001.flac", "0002.flac"],
        ["manifest.csv"],
    )


def test_damage_on_the_way_is_fetched_again(board, tmp_path, monkeypatch):
    fetch, flaws = StoredTakes._fetch, [b"!"]
    monkeypatch.setattr(
        StoredTakes, "_fetch", lambda *call: fetch(*call) + (flaws.pop() if flaws else b"")
    )
    assert [take.seconds for take in stethokit.fetch_takes(tmp_path / "set", port=board[0])] == [
        3.776,
        1.152,
    ]


def test_flashing_keeps_the_takes_and_says_when_they_are_in_its_way(board, model, monkeypatch):
    stethokit.flash(model, port=board[0])
    monkeypatch.setattr(Installation, "room", lambda _: (Room("this board", 9999, 1 << 20), 4096))
    with pytest.raises(StethoError, match="fetch them: stetho takes"):
        stethokit.flash(model, port=board[0])
    assert names(board[1]) == ["0001.flac", "0002.flac"]
