"""A model's rules for events and beats, on network outputs that are made by hand."""

import numpy as np
import pytest

from stethokit import StethoError
from stethokit.features.tracking import Outputs
from stethokit.model.stream.inference import replay, replay_recent
from stethokit_codegen.stream import Gate
from stream_models import random_model, with_rules

HEART = random_model("heart", channels=4)
CLIP, EVENT, STATE = (head.outputs.start for head in HEART.method.design.heads[:3])
SURE = 6 * 256
BY_THE_MEAN = Gate.of(0, mean_weight=1, excess_weight=0, bias=0)


def outputs(seconds=12, beats=None, murmurs=(), verdict=-SURE):
    """Of a chest with an S1 at each frame of `beats`, and a murmur of 5 frames at each of those."""
    frames, design = 50 * seconds, HEART.method.design
    network = np.full((frames + design.lag, design.heads.outputs), -SURE, np.int32)
    network[:frames, CLIP], late = verdict, network[design.lag :]
    states = np.full(frames, 3)
    for at in range(5, frames, 40) if beats is None else beats:
        states[at : at + 5], states[at + 5 : at + 14], states[at + 14 : at + 19] = 0, 1, 2
    late[np.arange(frames), STATE + states] = SURE
    for at in murmurs:
        late[at : at + 5, EVENT] = SURE
    features = np.zeros((frames, len(design.frontend.columns)), np.int32)
    chest = np.full((frames, 3), -SURE, np.int32)
    return Outputs(features, np.zeros(frames, np.int32), network[:frames], chest, network[frames:])


def murmurs(model, given):
    """The frames at which they start."""
    events = replay(model.program, given).events
    return [round(50 * event.start) - 1 for event in events if event.event == "murmur"]


def test_hysteresis_and_the_shortest_event():
    given = outputs(murmurs=[100, 106, 300])
    given.network[105 + HEART.method.design.lag, EVENT] = -200
    assert murmurs(HEART, given) == [100, 106, 300]
    assert murmurs(with_rules(HEART, hysteresis=256), given) == [100, 300]
    assert murmurs(with_rules(HEART, hysteresis=256, shortest_event=6), given) == [100]


def test_a_lone_event_does_not_count():
    given = outputs(murmurs=[20, 100, 145, 191, 500])
    assert murmurs(with_rules(HEART, repeat_within=(40,)), given) == [145]


def test_a_gate_follows_the_recent_verdict():
    verdict = np.where(np.arange(1000) < 400, -256, 512)
    given = outputs(20, murmurs=[100, 300, 410, 500, 900, 993], verdict=verdict)
    assert murmurs(with_rules(HEART, gates=(BY_THE_MEAN,)), given) == [500, 900, 993]


def test_nothing_passes_a_gate_while_the_signal_is_poor():
    given = outputs(murmurs=[100, 300, 500], verdict=SURE)
    given.clipped[200:400] = 80
    assert murmurs(with_rules(HEART, gates=(BY_THE_MEAN,)), given) == [100, 500]


@pytest.mark.parametrize(("logit", "found"), [(1.49, []), (1.51, [100])])
def test_gates_shift_by_a_natural_logit(logit, found):
    """A mean logit of 1 has an excess of log2(log2(3))."""
    gate = Gate.of(0, 2, -3, -3.5 + 3 * np.log2(np.log2(3)))
    model = with_rules(HEART, gates=(gate,))
    model = with_rules(HEART, gates=model.method.with_gates_shifted(logit).design.rules.gates)
    assert murmurs(model, outputs(murmurs=[100], verdict=256)) == found


@pytest.mark.parametrize(
    ("seconds", "beats", "reason"),
    [
        (2, [60], None),
        (20, range(5, 1000, 75), None),
        (20, np.cumsum(np.random.default_rng(0).integers(22, 70, 30)), None),
        (20, [at + by for at in range(5, 1000, 200) for by in (0, 40)], "no-heartbeat"),
    ],
    ids=["a short clip", "40 a minute", "irregular", "most beats missing"],
)
def test_beats_must_cover_most_of_the_time(seconds, beats, reason):
    given, strict = outputs(seconds, beats), with_rules(HEART, least_cover=187).program
    assert replay(HEART.program, given).reason is None
    said, shown = replay(strict, given), replay_recent(strict, given)
    assert (said.reason, {strict.reasons[each.reason] for each in shown[1:]} or {None}) == (
        reason,
        {reason},
    )
    assert (said.heart_rate is None) == (reason is not None or seconds == 2)


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        ({"gates": (None, None)}, "an entry for each marked sound"),
        ({"gates": (Gate(1, 0, 0, 0),)}, "head that the network lacks"),
        ({"breathing": True}, "needs the lung's frames"),
    ],
)
def test_rules_must_suit_the_model(rules, cause):
    with pytest.raises(StethoError, match=cause):
        with_rules(HEART, **rules)
