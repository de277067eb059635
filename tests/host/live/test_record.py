import csv
import os
import signal
import wave

import numpy as np
import pytest
import soundfile

import stethokit
from stethokit.live.interrupts import uninterrupted
from support import sound, write

HEADER = "file,label,patient,site,source"


def rows(folder):
    with open(folder / "manifest.csv", encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def samples_of(path):
    """Through a reader that believes the header."""
    with wave.open(str(path)) as file:
        assert (file.getframerate(), path.stat().st_size) == (8000, 44 + 2 * file.getnframes())
        return np.frombuffer(file.readframes(file.getnframes()), "<i2")


@pytest.fixture
def take(stetho, fake_microphone, tmp_path):
    def record(*options, samples=None, label="normal", **microphone):
        samples = sound() if samples is None else samples
        fake_microphone(samples, **microphone)
        duration = len(samples) / 8000
        return stetho("record", tmp_path, "--label", label, "--duration", duration, *options)

    return record


def test_takes_grow_into_a_data_set_that_trains(take, stetho, tmp_path):
    for seed in range(6):
        for kind in ("normal", "wheeze"):
            options = ("--patient", f"p{seed}", "--site", "LLL")
            assert take(*options, samples=sound(kind, seed=seed), label=kind).status == 0
    first = ["normal_p0_LLL_001.wav", "normal", "p0", "LLL", "microphone Test microphone"]
    assert rows(tmp_path)[0] == dict(zip(HEADER.split(","), first, strict=True))
    assert np.array_equal(samples_of(tmp_path / first[0]), sound("normal"))
    ran = stetho("train", tmp_path, "--classifier", "logistic", "-o", tmp_path / "m.json")
    assert ran.status == 0
    assert "patients kept apart" in ran.out


def test_no_name_is_used_twice(take, tmp_path):
    take()
    (tmp_path / "normal_001.wav").unlink()
    (tmp_path / "normal_002.wav").write_text("mine")
    assert "normal_003.wav" in take().out
    assert (tmp_path / "normal_002.wav").read_text() == "mine"


@pytest.mark.parametrize("label", ['a, "b"; c', "../../up", "喘鸣" * 100, "...", "a=b"])
def test_awkward_labels_reach_training_unchanged(take, tmp_path, label):
    assert take("--patient", label, "--site", label, label=label).status == 0
    (clip,) = stethokit.load_dataset(tmp_path).clips
    assert (clip.label, clip.patient, clip.path.parent) == (label, label, tmp_path)
    assert clip.path.is_file()


@pytest.mark.parametrize("text", ["=1+1", "@x", "-x", " a", "a\nb", "x" * 201])
@pytest.mark.parametrize("column", ["label", "patient", "site"])
def test_formulas_and_what_would_not_survive_are_refused(take, tmp_path, column, text):
    assert take(f"--{column}={text}").failed_with(f"the {column}", 2)
    assert not list(tmp_path.iterdir())


def test_a_manifest_that_a_spreadsheet_saved_keeps_its_layout(take, tmp_path):
    before = "\ufeffLabel;File;notes;site;patient;source\r\nold;old.wav;fine;;p0;"
    (tmp_path / "Manifest.csv").write_bytes(before.encode())
    take("--patient", "p1")
    added = "\r\nnormal;normal_p1_001.wav;;;p1;microphone Test microphone\r\n"
    assert (tmp_path / "Manifest.csv").read_bytes().decode() == before + added
    assert stethokit.load_dataset(tmp_path).patients == ["p0", "p1"]


def test_other_data_sets_are_left_alone(take, stetho, tmp_path):
    file = write(tmp_path / "wheeze" / "1.wav", sound())
    assert take().failed_with("would hide them")
    (tmp_path / "manifest.csv").write_text("file,label\n")
    assert take().failed_with("must name the columns")
    (tmp_path / "manifest.csv").write_text(HEADER, "utf-16")
    assert take().failed_with("not UTF-8")
    assert stetho("record", file, "--label", "a").failed_with("not a folder")
    assert stetho("record", tmp_path).failed_with("a label", 2)


def test_clipping_and_loss_are_mentioned_at_once_and_at_the_end(take):
    loud = np.clip(sound("wheeze", 8000) * 20.0, -32768, 32767)
    lines = take(samples=loud, overflow_at=[4000]).err.splitlines()
    assert lines[1].startswith("warning: clipping at 0.0 s")
    assert lines[2].startswith("warning: lost samples at 0.5 s")
    assert "is clipped for 1.00 s and lacks samples in 1 place;" in lines[3]


def test_a_silent_take_is_not_kept(take, tmp_path):
    ran = take(samples=np.zeros(12000))
    assert ran.status == 1
    assert "permission" in ran.err
    assert ([p.name for p in tmp_path.iterdir()], rows(tmp_path)) == (["manifest.csv"], [])


def test_an_unplugged_microphone_leaves_the_take(take, tmp_path):
    ran = take("--duration", 60)
    assert (ran.status, "Saved 0.5 s" in ran.out, "lost the microphone" in ran.err) == (1, 1, 1)
    assert np.array_equal(samples_of(tmp_path / rows(tmp_path)[0]["file"]), sound())


def test_a_board_is_recorded_exactly(stetho, fake_board, tmp_path, wait_for):
    board = fake_board()
    ran = stetho("record", tmp_path, "--label", "a", "--port", board.port, "--duration", 0.6)
    assert (ran.status, rows(tmp_path)[0]["source"]) == (0, "board")
    samples = samples_of(tmp_path / "a_001.wav")
    assert len(samples) == 4800
    assert samples.tobytes() in np.tile(board.samples, 2).tobytes()
    assert wait_for(lambda: board.heard.endswith(b"x"))


def test_a_damaged_stream_is_reported(stetho, fake_board, tmp_path):
    def flip(line):
        return line.replace(b'"crc": ', b'"crc": 1') if b'"sequence": 4,' in line else line

    port = fake_board(tamper=flip).port
    ran = stetho("record", tmp_path, "--label", "a", "--port", port, "--duration", 0.5)
    assert "lacks samples in 1 place" in ran.err
    assert "bad checksums: 1, gaps in the audio: 1" in ran.err


def test_a_board_without_a_microphone_gives_no_take(stetho, fake_board, tmp_path):
    def unwired(line):
        return b"" if b"audio" in line else line.replace(b'n": null', b'n": "no-microphone"')

    ran = stetho("record", tmp_path, "--label", "a", "--port", fake_board(tamper=unwired).port)
    assert (ran.status, rows(tmp_path)) == (1, [])
    assert "wiring" in ran.err


@pytest.mark.parametrize("ending", ["SIGINT", "SIGKILL"])
def test_ctrl_c_and_a_crash_leave_the_take(start, fake_board, tmp_path, wait_for, ending):
    board, file = fake_board(), tmp_path / "a_001.wav"
    ending = signal.Signals[ending]
    with start("record", tmp_path, "--label", "a", "--port", board.port) as process:
        wait_for(lambda: file.exists() and file.stat().st_size > 9000)
        process.send_signal(ending)
        out, _ = process.communicate()
    assert (process.returncode, "Saved" in out) == (
        (0, True) if ending == signal.SIGINT else (-ending, False)
    )
    assert [row["file"] for row in rows(tmp_path)] == [file.name]
    samples = soundfile.read(file, dtype="int16")[0]
    assert len(samples) >= 4000
    assert samples[:4000].tobytes() in np.tile(board.samples, 2).tobytes()


@pytest.mark.parametrize("victim", ["a_001.wav", "manifest.csv"])
def test_a_full_disk_leaves_what_fitted(start, fake_board, tmp_path, victim):
    resource = pytest.importorskip("resource")
    room, folder = 5001, tmp_path / "takes"
    before = f"{HEADER}\n".ljust(room - 5 if victim == "manifest.csv" else 0, "\n")
    folder.mkdir()
    (folder / "manifest.csv").write_text(before)
    with start(
        *("record", folder, "--label", "a", "--port", fake_board().port),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
        env=os.environ | {"PYTHONDONTWRITEBYTECODE": "1"},
    ) as process:
        _, err = process.communicate()
    assert process.returncode == 1
    assert err.splitlines()[-1] == f"error: cannot write {folder / victim}: file too large"
    if victim == "manifest.csv":
        assert (folder / victim).read_text() == before
    else:
        assert len(samples_of(folder / rows(folder)[0]["file"])) == 2250


def test_ctrl_c_waits_for_the_end_of_a_write():
    done = []

    def step():
        with uninterrupted():
            signal.raise_signal(signal.SIGINT)
            done.append(True)

    with pytest.raises(KeyboardInterrupt):
        step()
    assert done


def test_a_link_that_cannot_carry_the_audio_ends_it_at_once(stetho, fake_board, tmp_path):
    refusal = b'{"version":1,"type":"notice","message":"too slow","code":"no-audio"}\r\n'
    port = fake_board(tamper=lambda line: refusal if b'"audio"' in line else line).port
    ran = stetho("record", tmp_path, "--label", "a", "--port", port)
    assert (ran.status, ran.err.splitlines()[-1]) == (1, "error: the board says: too slow")
    assert not list(tmp_path.glob("*.wav"))
