"""The whole firmware, as it listens and classifies on each port."""

import base64
import zlib

import numpy as np
import pytest

from stethokit_device.micropython.firmware.warm_up import WARM_UP

STREAM = "app.console.streaming = True\n"


def test_results_equal_the_hosts_on_the_samples_that_were_streamed(board, model):
    said = board.run(4, "host.type(b's')")
    packets = [base64.b64decode(packet["data"]) for packet in said["audio"]]
    assert [(p["sequence"], p["start"], p["crc"]) for p in said["audio"]] == [
        (i, 512 * i, zlib.crc32(data)) for i, data in enumerate(packets)
    ]
    expected = model.classify(np.frombuffer(b"".join(packets), np.int16)).windows
    assert [(r["version"], r["start"], r["lost"], r["dropped"]) for r in said["result"]] == [
        (1, 4000 * i, 0, 0) for i in range(6)
    ]
    for result, window in zip(said["result"], expected[:6], strict=True):
        assert result["label"] == window.label
        assert [score / 32768 for score in result["scores"]] == list(window.scores.values())


def test_start_up_silence_never_reaches_the_features(board):
    script = "loud = m._sound\nm.play([0])\nat(0.52, lambda: m.play([x >> 12 for x in loud]))"
    said = board.run(1.5, STREAM + script)
    first = np.frombuffer(base64.b64decode(said["audio"][0]["data"]), np.int16)
    assert first[:16].std() > 100
    assert said["result"][0]["reason"] is None


def test_no_microphone_gives_a_wiring_hint_and_never_a_class(board):
    said = board.run(3, "m.play([0])")
    assert {(r["label"], r["reason"]) for r in said["result"]} == {("poor-signal", "no-microphone")}
    (notice,) = said["notice"]
    assert "L/R" in notice["message"]


@pytest.mark.parametrize(("milliseconds", "loses"), [(400, False), (1500, True)])
def test_capture_goes_on_while_it_classifies_and_any_loss_is_reported(board, milliseconds, loses):
    script = f"""
model = app.stethoscope.model
classify = model.classify
model.classify = lambda x: (m.advance({milliseconds}000), classify(x))[1]"""
    said = board.run(8, STREAM * (not loses) + script)
    last = said["result"][-1]
    assert (last["lost"] > 0, bool(said["notice"]), last["dropped"]) == (loses, loses, 0)
    if not loses:
        assert last["start"] == 4000 * (len(said["result"]) - 1)


def test_the_button_switches_models_and_the_heap_stays_steady(board):
    said = board.run(65, STREAM + "for t in range(2, 60, 3): press(t)")
    assert [hello["model"] for hello in said["hello"]] == ["chest", "other"] * 10 + ["chest"]
    assert {r["count"] for r in said["result"] if r["model"] == "other"} == {2048}
    free = [r["free"] for r in said["result"] if r["model"] == "chest"]
    assert min(free[-20:]) >= min(free[5:25]) - 2048


@pytest.mark.parametrize(
    "fault",
    [
        "setattr(m.buses[0], 'due', 1 << 60)",
        "setattr(m.buses[0], 'readinto', lambda b: fail(OSError(5)))",
    ],
)
def test_it_recovers_from_a_fault_in_the_microphone_and_counts_the_gap(board, fault):
    said = board.run(7, f"at(2, lambda: {fault})")
    assert "starting again" in said["notice"][0]["message"]
    last = said["result"][-1]
    assert last["lost"] > 8000
    assert 6.4 < (last["start"] + last["count"] + WARM_UP) / 8000 < 7


def test_the_microphone_gets_the_heaps_hole_if_nothing_else_fits(board):
    script = """
start = m.I2S.__init__
def tight(self, number, **options):
    if number == 0 and settings.HOLE:
        raise MemoryError
    start(self, number, **options)
m.I2S.__init__ = tight
assert settings.HOLE"""
    said = board.run(2, script)
    assert (len(said["result"]), said["notice"]) == (2, [])


def test_ctrl_c_inside_the_callback_still_ends_it(board):
    script = "at(2, lambda: setattr(m.buses[0], 'readinto', lambda b: fail(KeyboardInterrupt())))"
    assert len(board.run(60, script)["result"]) == 2


def test_the_listening_output_never_runs_dry(board):
    said = board.run(5, STREAM + "at(4.9, lambda: note(starved=m.buses[1].starved))")
    assert said["test"][0]["starved"] == 0


def test_the_display_is_sent_only_what_changes(board):
    sent = board.run(3, after="note(sent=m.sent)")["test"][0]["sent"]
    assert [sent[page] for page in (0, 1, 4, 6)] == [1] * 4
    assert sent[3] >= 3  # the bar, by which a lost display is noticed


def test_a_failing_display_or_output_does_not_stop_it(board):
    script = """
at(2, lambda: (setattr(m, "display_is_there", False), setattr(m, "pages", [b""] * 8)))
at(3, lambda: setattr(m, "display_is_there", True))
at(4, lambda: setattr(m.buses[1], "write", lambda data: fail(OSError(5))))
at(5, lambda: note(inked=[any(page) for page in m.pages], led=m.levels[settings.PINS["led"]]))"""
    said = board.run(6, script)
    assert ["display" in n["message"] for n in said["notice"]] == [True, False]
    assert (len(said["result"]), said["result"][-1]["lost"]) == (10, 0)
    assert said["test"] == [{"type": "test", "led": True, "inked": [1, 0, 1, 1, 0, 1, 0, 1]}]
