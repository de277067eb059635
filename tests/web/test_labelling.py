"""Correcting a recording's marks, and saving it for training."""

import numpy as np
import pytest

import stethokit
from support import sound, write
from web.browsing import PHONE, PROJECTOR


class Lanes:
    """Where the marks lie on the screen, by the sizes in views/layout.js."""

    def __init__(self, tab, seconds, margin):
        tab.settle()
        self._box, self._seconds = tab.page.locator("#scope").bounding_box(), seconds
        self._rem = tab.page.evaluate("parseFloat(getComputedStyle(document.body).fontSize)")
        self._left = margin * self._rem

    def at(self, lane, seconds):
        width = self._box["width"] - self._left - 0.7 * self._rem
        down = (1.5 + 2.2 * ["murmur", "S1", "S2"].index(lane)) * self._rem
        return self._box["x"] + self._left + width * seconds / self._seconds, self._box["y"] + down


def with_mouse(page, *points):
    page.mouse.move(*points[0])
    page.mouse.down()
    page.mouse.move(*points[-1], steps=2)
    page.mouse.up()


def with_finger(page, *points):
    tools = page.context.new_cdp_session(page)
    for kind, (x, y) in zip(["touchStart", "touchMove"], points, strict=False):
        tools.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]})
    tools.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


@pytest.fixture
def track(heartbeat):
    path = heartbeat.with_suffix(".txt")
    path.write_bytes(
        b"0\t6\tnormal\r\n0,5\t1\tS1\r\n\\\t10\t99\r\n1.5\t2\tS2\r\n2\t2.5\tmurmur\r\n"
    )
    return path


def test_a_saved_take_is_a_data_set_with_the_models_marks(browse, models, heartbeat, tmp_path):
    tab = browse()
    tab.open(heartbeat)
    tab.press("l", "s")
    tab.wait_for("notice", "class first")
    tab.page.fill("#take-name", "ward 3.wav")
    samples, marks = tab.save(tmp_path / "takes", " my\tclass é ")
    events = models["heart"].classify(heartbeat).events
    assert marks == [(0, 6, "my class é"), *((e.start, min(e.end, 6), e.event) for e in events)]
    assert np.array_equal(samples, stethokit.load_audio(heartbeat))
    assert tab.text("save-text") == "Saved"
    dataset = stethokit.load_dataset(tmp_path / "takes")
    assert [(clip.path.name, clip.label) for clip in dataset.wholes] == [
        ("ward 3.wav", "my class é")
    ]
    assert len(dataset.events) == sum(event.event != "murmur" for event in events) > 0


@pytest.mark.parametrize("drag", [with_mouse, with_finger])
def test_marks_are_moved_stretched_added_and_deleted(browse, heartbeat, track, tmp_path, drag):
    touch = drag is with_finger
    tab = browse(viewport=PHONE if touch else PROJECTOR)
    tab.open(heartbeat, track)
    tab.page.wait_for_selector("#editor")
    at = (Lanes(tab, 3, 3.6) if touch else Lanes(tab, 6, 5.4)).at
    drag(tab.page, at("S1", 0.75), at("S1", 1.05))
    drag(tab.page, at("S2", 2), at("S2", 2.4))
    drag(tab.page, at("S1", 2.8), at("S1", 2.3))
    drag(tab.page, at("murmur", 2.25))
    tab.settle()
    tab.click("mark-delete")
    _, marks = tab.save(tmp_path / "takes")
    assert [name for *_, name in marks] == ["normal", "S1", "S2", "S1"]
    times = np.array([times for *times, _ in marks])
    assert np.allclose(times, [[0, 6], [0.8, 1.3], [1.5, 2.4], [2.3, 2.8]], atol=0.02)


def test_marks_are_corrected_by_keyboard(browse, heartbeat, track, tmp_path):
    tab = browse()
    tab.open(heartbeat, track)
    tab.page.wait_for_selector("#editor")
    assert tab.page.input_value("#take-class") == "normal"
    tab.press("ArrowDown", "ArrowRight", "Shift+ArrowRight")
    tab.press("ArrowDown", "Delete", "ArrowDown", "Delete", "Control+z", "a")
    tab.page.select_option("#mark-kind", "S2")
    tab.page.fill("#mark-end", "99")
    tab.press("Enter")
    _, marks = tab.save(tmp_path / "takes")
    assert marks[1:] == [(0.51, 1.02, "S1"), (2, 2.5, "murmur"), (3, 6, "S2")]
    assert "normal, but with a mark of murmur" in tab.text("notice")


def test_unsaved_marks_are_not_lost_without_asking(browse, heartbeat, tmp_path):
    tab, other = browse(), write(tmp_path / "other.wav", sound())
    tab.open(heartbeat)
    tab.press("l", "a")
    tab.page.evaluate("() => { asked = 0; confirm = () => !++asked; }")
    tab.drop(other)
    tab.page.wait_for_function("() => asked")
    tab.choose("window")
    tab.click("microphone")
    assert tab.page.evaluate("asked") == 3
    assert (tab.text("title"), tab.page.input_value("#mark-start")) == ("beat.wav", "3.000")
    tab.save(tmp_path / "takes")
    tab.open(other)
    assert tab.page.evaluate("asked") == 3
