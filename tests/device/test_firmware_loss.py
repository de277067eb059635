"""Every sample is either heard or reported lost."""

import json

import pytest

from support import micropython

# Holds the firmware's account against the stand-in's own numbering of the frames.
AUDIT = """
import random
random.seed(1)
scope, hear, say = app.stethoscope, app.stethoscope.hear, app.console.say
books = dict.fromkeys(["heard", "end", "lost", "unseen_gaps", "gaps", "worst_error"], 0)
follows, offset, position = None, None, 0

def audited_hear(block, alive):
    global follows, offset, position
    bus = m.buses[0]
    first, count = bus.frames[0]
    true = (bus.began * 8 // 1000 + first) - scope.position
    if scope.position == position and follows is not None:
        books["unseen_gaps"] += first != follows or len(bus.frames) > 1
    elif offset is not None:
        books["gaps"] += 1
        books["worst_error"] = max(books["worst_error"], abs(true - offset))
    hear(block, alive)
    follows, offset, position = first + count, true, scope.position

def audited_say(kind, fields):
    if kind == "result":
        books["heard"] += fields["count"]
        books["end"], books["lost"] = fields["start"] + fields["count"], fields["lost"]
    say(kind, fields)

scope.hear, app.console.say = audited_hear, audited_say
"""
# Only the time that these take matters here.
LIGHT = """
settings.LISTENING = ()
chest = load("chest")
result = chest.classify(array("h", open("sound", "rb").read(8000)))
chest.classify, chest.WINDOW = lambda x: (m.advance(150000), result)[1], 4096
"""
TROUBLES = """
for minute in range(59):
    t = 60 * minute + 2
    for _ in range(4):
        t += random.uniform(0.1, 6)
        length = random.choice([60, 120, 135, 150, 170, 300, 900, 4000]) + random.uniform(0, 9)
        at(t, lambda length=length: m.hold(int(1000 * length)))
    at(t + 0.2, lambda: m.hold(200000))  # before it has caught up
    at(t + 8, [host.unplug, lambda: setattr(host, "rate", 0)][minute % 2])
    at(t + 20, [host.plug_in, lambda: setattr(host, "rate", 1000000)][minute % 2])
    if minute % 7 == 0:
        at(t + 6, lambda: host.type(b"s"))
        at(t + 12, lambda: host.type(b"x"))
    if minute % 10 == 9:
        at(t + 25, lambda: setattr(m.buses[0], "due", 1 << 60))
"""


@pytest.mark.slow
def test_an_hour_of_stalls_and_unplugging(board):
    said = board.run(3600, AUDIT + TROUBLES, before=LIGHT, after="note(**books)")
    (books,) = said["test"]
    assert books["gaps"] > 150
    assert books["unseen_gaps"] == 0
    assert books["heard"] + books["lost"] == books["end"]
    assert books["end"] / 8000 == pytest.approx(3600 - 0.7 - 0.4, abs=0.4)
    assert books["worst_error"] <= 32  # samples, in the length of a gap
    assert books["heard"] / books["end"] > 0.85
    assert said["result"][-1]["lost"] == books["lost"]
    losses = [n["message"] for n in said["notice"] if n["message"].startswith("lost")]
    assert losses[-1].endswith(f", {books['lost']} in all")


@pytest.mark.parametrize(("milliseconds", "gaps"), [(100, 0), (300, 1)])
def test_a_stall_costs_nothing_or_is_told_once(board, milliseconds, gaps):
    said = board.run(5, f"{AUDIT}at(2, lambda: m.hold({milliseconds}000))", after="note(**books)")
    assert (said["test"][0]["gaps"], len(said["notice"])) == (gaps, gaps)
    assert said["result"][-1]["start"] > 26000


def test_a_board_that_never_catches_up_keeps_saying_so(board):
    script = "for i in range(40): at(1 + i / 4, lambda: m.hold(220000))"
    said = board.run(11, script)
    assert len(said["notice"]) > 8
    assert all(notice["message"].startswith("lost") for notice in said["notice"])


@pytest.mark.parametrize("delivery", [16, 128, 200, 256, 512, 640])
@pytest.mark.parametrize("drift", [-0.0005, 0.0005])
def test_the_count_is_right_for_any_size_of_delivery(delivery, drift):
    """A ring of 1,280 samples that is filled that many at a time. The reader stalls for 1 s."""
    now, filled, waiting, dropped, gaps = 0, 0, 0, 0, []
    for block in range(1500):
        before, now = now, now + (8000 if block == 1200 else 8)  # in samples
        while filled + delivery <= now or waiting < 128:
            filled += delivery
            now, fits = max(now, filled), waiting + delivery <= 1280
            waiting, dropped = waiting + delivery * fits, dropped + delivery * (not fits)
        waiting -= 128
        gaps.append(round(125 * (now - before) * (1 + drift)))
    code = "from device.micropython.firmware.loss import LossMeter\nmeter = LossMeter(1280)\n"
    answers = json.loads(micropython(f"{code}print([meter.block(gap) for gap in {gaps}])"))
    discarded = [block for block, answer in enumerate(answers) if answer]
    assert discarded == list(range(1200, discarded[-1] + 1))
    assert 10 < len(discarded) < 45
    assert sum(answers) == pytest.approx(dropped + 128 * len(discarded), abs=32)
