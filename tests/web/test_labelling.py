"""Correcting a recording's marks, and saving it for training."""

import numpy as np
import pytest

import stethokit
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


def test_the_models_marks_are_saved_as_model_labelled(browse, models, heartbeat, tmp_path):
    tab = browse()
    tab.open(heartbeat)
    tab.describe(name="ward 3.wav", label=" my\tclass é ")
    saved = tab.save(tmp_path / "saved")
    events = models["heart"].classify(heartbeat).events
    assert saved.marks() == [(e.start, min(e.end, 6), e.event) for e in events] != []
    assert saved.model_labelled() == saved.marks()
    dataset = stethokit.load_dataset(saved.folder)
    assert [(clip.path.name, clip.label) for clip in dataset.clips] == [
        ("ward 3.wav", "my class é")
    ]
    assert len(dataset.events) == len(events)
    assert all(event.model_labelled for event in dataset.events)


def test_a_mark_is_the_users_once_it_is_confirmed_or_moved(browse, heartbeat, tmp_path):
    tab = browse()
    tab.open(heartbeat)
    tab.press("l", "ArrowDown", "c", "ArrowRight")
    tab.page.locator("#state").get_by_text("kept", exact=True).wait_for()
    tab.reload()
    saved = tab.save(tmp_path / "some")
    assert len(saved.marks()) - len(saved.model_labelled()) == 2
    assert saved.marks()[0] not in saved.model_labelled()

    tab.choose("beat.wav")
    tab.wait_for("title", "beat.wav")
    tab.choose("window")  # which finds no events, and must not take these away
    tab.press("l")
    tab.page.select_option("#mark-kind", "S1")
    tab.click("mark-clear", "mark-confirm-all")
    checked = tab.save(tmp_path / "all")
    assert checked.marks() == [mark for mark in saved.marks() if mark[2] != "S1"] != saved.marks()
    assert checked.model_labelled() == []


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
    marks = tab.save(tmp_path / "saved").marks()
    assert [name for *_, name in marks] == ["S1", "S2", "S1"]
    times = np.array([times for *times, _ in marks])
    assert np.allclose(times, [[0.8, 1.3], [1.5, 2.4], [2.3, 2.8]], atol=0.02)


def test_marks_are_corrected_by_keyboard(browse, heartbeat, track, tmp_path):
    tab = browse()
    tab.open(heartbeat, track)
    tab.page.wait_for_selector("#editor")
    assert tab.page.input_value("#recording-class") == "normal"
    tab.press("ArrowDown", "ArrowRight", "Shift+ArrowRight")
    tab.press("ArrowDown", "Delete", "ArrowDown", "Delete", "Control+z", "a")
    tab.page.select_option("#mark-kind", "S2")
    tab.page.fill("#mark-end", "99")
    tab.press("Enter")
    assert "normal, but murmur is marked" in tab.text("caution")
    marks = tab.save(tmp_path / "saved").marks()
    assert marks == [(0.51, 1.02, "S1"), (2, 2.5, "murmur"), (3, 6, "S2")]


def test_on_a_phone_replay_stays_in_view_while_labelling(browse, heartbeat, track):
    tab = browse(viewport=PHONE | {"height": 560})
    tab.open(heartbeat, track)
    for part in ("#scope", "#mark-confirm", "#recording-name"):
        tab.page.locator(part).scroll_into_view_if_needed()
        box = tab.page.locator("#replay").bounding_box()
        assert 0 < box["y"] <= 560 - box["height"]
