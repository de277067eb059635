"""Recording on battery, on the real littlefs."""

import base64

import numpy as np
import pytest

from stethokit.board.takes import decode

# A small heap for the takes, so that they are short.
DISK = """
import binascii, fake_flash, os, vfs
for part in ("app", "headphones", "windows"): stetho.part(part)
load("chest"), load("other")
stetho.part("take").LONGEST = 19968
flash = fake_flash.mount({blocks})
settings.DISK_RESERVE = {reserve}
with open("main.py", "w") as file: file.write("installed" * 1000)
"""
FILES = """
for path, data in sorted(fake_flash.after_a_power_cut(flash).items()):
    note(path=path, data=binascii.b2a_base64(data).decode())
"""


def record(board, seconds, script, blocks=64, reserve=0, after=FILES):
    before = DISK.format(blocks=blocks, reserve=reserve)
    said = board.run(seconds, script, before, after, heap="8M")
    files = {n["path"]: base64.b64decode(n["data"]) for n in said["test"] if "path" in n}
    assert files.pop("/main.py") == b"installed" * 1000
    notices = [n["message"] for n in said["notice"] if "take" in n["message"]]
    return said, files, notices


def test_a_long_press_saves_the_samples_that_were_heard_without_a_gap(board):
    script = """
host.type(b's')
press(1, 2)
press(7, 1.2)
for t in (1, 13.9): at(t, lambda: note(behind=m.now / 1e6 - app.stethoscope.position / 8000))"""
    said, files, notices = record(board, 14, script)
    assert list(files) == ["/stetho-takes/0001.flac", "/stetho-takes/0002.flac"]
    heard = b"".join(base64.b64decode(line["data"]) for line in said["audio"])
    for take in map(decode, files.values()):
        assert len(take) == 19968
        assert take.tobytes() in heard
    assert [notice[:17] for notice in notices] == ["saved take 1: 2.5", "saved take 2: 2.5"]
    assert len(said["hello"]) == 1  # a long press switches no model
    before, after = (line["behind"] for line in said["test"][:2])
    assert after == pytest.approx(before, abs=0.04)  # it has kept count of the time
    assert said["result"][-1]["start"] > 12 * 8000


def test_a_take_borrows_what_the_heap_has_and_gives_it_back(board):
    script = """
import gc
gc.collect()
ballast = [bytearray(1000) for _ in range((gc.mem_free() - 60000) // 1100)]
host.type(b"s")
press(1, 1.2)
press(12, 1.2)"""
    said = board.run(23, script, before="stetho.part('headphones')")
    notices = [n["message"] for n in said["notice"] if not n["message"].startswith("lost")]
    lengths = [len(decode(path.read_bytes())) for path in board.root.glob("stetho-takes/*")]
    assert [notice[:12] for notice in notices] == ["saved take 1", "saved take 2"]
    assert all(8000 * 2.5 < length < 8000 * 9 for length in lengths)
    assert said["result"][-1]["free"] == pytest.approx(said["result"][0]["free"], abs=6000)


def test_it_needs_no_host(board):
    _, files, _ = record(board, 7, "at(0.9, host.unplug)\npress(1, 1.5)")
    assert decode(*files.values()).std() > 100


@pytest.mark.parametrize(
    ("script", "seconds", "notice"),
    [
        ("press(3.4)", 1.6, "saved take 1: 1.6 s"),
        ("at(3.5, lambda: m.hold(300000))", 1.5, "saved take 1: 1.5 s, cut short"),
        ("at(2.5, lambda: m.hold(300000))", 2.5, "saved take 1: 2.5 s"),
        ("at(3, lambda: host.type(b'n'))", 2.5, "saved take 1: 2.5 s"),
        ("press(2.4)", None, "the take was not saved: too short"),
        ("m.play([0])", None, "the take was not saved: no microphone"),
    ],
)
def test_what_ends_a_take(board, script, seconds, notice):
    said, files, notices = record(board, 9, f"host.type(b's')\npress(1, 1.2)\n{script}")
    assert notices == [notice]
    assert [len(decode(data)) / 8000 for data in files.values()] == [
        pytest.approx(seconds, abs=0.07)
    ] * bool(seconds)
    for take in map(decode, files.values()):  # the sound repeats every 12,000 samples
        assert (
            np.abs(take[12000:].astype(int) - take[: max(0, len(take) - 12000)])[-500:].max(
                initial=0
            )
            < 9
        )
    assert said["result"][-1]["start"] > 56000


@pytest.mark.parametrize("reserve", [20480, -(1 << 20)])
def test_a_full_disk_loses_no_earlier_take(board, reserve):
    """With a reserve below zero it has misjudged the room, and finds out as it writes."""
    script = "for t in range(1, 40, 7): press(t, 1.2)"
    after = FILES + "note(free=os.statvfs('.')[4] * 4096)"
    said, files, notices = record(board, 45, script, 32, reserve, after)
    saved = [notice for notice in notices if notice.startswith("saved")]
    assert len([decode(data) for data in files.values()]) == len(saved) >= 2
    assert notices[len(saved) :] == ["the take was not saved: storage is full"] * (6 - len(saved))
    assert len(saved) < 6
    assert said["test"][-1]["free"] >= reserve
    assert said["result"][-1]["start"] > 8000 * 43


@pytest.mark.parametrize("board", ["rp2"], indirect=True)
def test_a_power_cut_at_any_write_leaves_all_of_a_take_or_none(board):
    script = """
press(1, 1.2)
press(7, 1.2)
states = []
def watch():
    files = fake_flash.after_a_power_cut(flash)
    files.pop("/stetho-takes/draft", None)
    states.append(sorted((path, binascii.crc32(data)) for path, data in files.items()))
flash.watch = watch"""
    said, files, _ = record(board, 13, script, after=FILES + "watch()\nnote(states=states)")
    *states, last = said["test"][-1]["states"]
    assert (len(files), len(last)) == (2, 3)
    assert len(states) > 60
    assert all(state == last[: len(state)] for state in states)
    assert [len(state) for state in states] == sorted(len(state) for state in states)
    assert {len(state) for state in states} >= {1, 2}


# Each soft reset starts main.py again. The clock runs on.
RESETS = """
stetho.part("app")._free = lambda: 100000
stetho.part("take").LONGEST = 19968
m.soft_reset = lambda: fail(SystemExit())
def loading(name):
    note(loaded=name)
    return stetho.load(name)
"""
MAIN = """
class Restarting:
    def run(self):
        while True:
            try:
                stetho.part("app").App(settings, loading).run()
            except SystemExit:
                note(loaded=None)
app = Restarting()
press(1)
press(2, 1.2)
at(1.5, lambda: host.type(b"s"))
at(5, lambda: host.type(b"?"))
"""


def test_a_small_heap_records_without_the_models_and_then_carries_on(board):
    said = board.run(11, MAIN, RESETS)
    assert [line["loaded"] for line in said["test"]] == [
        "chest",
        "other",
        None,
        None,
        "chest",
        "other",
    ]
    assert [hello["labels"] for hello in said["hello"]][-4:] == [["a", "b", "c"]] * 4
    (path,) = board.root.glob("stetho-takes/*")
    heard = b"".join(base64.b64decode(line["data"]) for line in said["audio"])
    assert len(take := decode(path.read_bytes())) == 19968
    assert take.tobytes() in heard
    last = said["result"][-1]
    assert (last["model"], last["start"] / 8000) == ("other", pytest.approx(9.8, abs=0.4))
    assert not (board.root / "stetho-restart").exists()


@pytest.mark.parametrize("note", ['[9000, {"for_take": true}]', '[0, {"for_'])
def test_a_power_cut_during_that_restart_starts_no_take(board, note):
    (board.root / "stetho-restart").write_text(note)
    assert board.run(2)["result"]
    assert not (board.root / "stetho-restart").exists()
