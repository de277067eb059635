"""What a network is taught, for each way of labelling a recording."""

from pathlib import Path

import numpy as np
import pytest

from stethokit import StethoError
from stethokit.datasets.dataset import Span
from stethokit.features.frames import FRONTENDS
from stethokit.learning.stream.augment import Variation
from stethokit.learning.stream.batches import Batcher
from stethokit.learning.stream.examples import NO, UNKNOWN, YES, examples_of
from stethokit.learning.stream.heads import Task
from stethokit.learning.stream.recordings import Take, whole_cycles
from stethokit.learning.stream.synthetic import with_crackles, with_murmur, with_wheezes
from stethokit.learning.stream.weights import (
    Scaler,
    as_classifier,
    as_network,
    from_network,
    pooling_of,
    random_weights,
)
from support import sound

LUNG = Task.of(("both", "crackle", "normal", "wheeze"), FRONTENDS["lung"], False, 8)
HEART = Task.of(("murmur", "normal"), FRONTENDS["heart"], True, 14)


def take(label=None, kind="normal", **spans):
    return Take(sound(kind, 32000), Path("a.wav"), "p", "here", label, **spans)


def marks_at(example, seconds, task=LUNG):
    """What the outputs for events should say of that moment."""
    frame = round(seconds * 8000 - task.frontend.first_sample) // task.frontend.frame_samples
    return example.targets[frame + task.lag, len(task.findings) :].tolist()


@pytest.mark.parametrize(
    ("labels", "findings", "membership"),
    [
        (LUNG.labels, ("crackle", "wheeze"), [[1, 1], [1, 0], [0, 0], [0, 1]]),
        (("A", "A+b", "Healthy", "b"), ("A", "b"), [[1, 0], [1, 1], [0, 0], [0, 1]]),
        (("both", "rub"), ("both", "rub"), [[1, 0], [0, 1]]),
        (("N", "normal"), ("N",), [[1], [0]]),
    ],
)
def test_a_class_is_a_set_of_findings(labels, findings, membership):
    task = Task.of(labels, FRONTENDS["lung"], False, 8)
    assert (task.findings, task.membership.astype(int).tolist()) == (findings, membership)


def test_too_many_findings_are_refused():
    with pytest.raises(StethoError, match=r"up to 16 sounds .* name 17"):
        Task.of([f"sound {n}" for n in range(17)], FRONTENDS["lung"], False, 8)


def test_a_whole_label_says_what_is_not_heard_but_not_when():
    (example,) = examples_of(take("wheeze"), LUNG)
    assert (marks_at(example, 1), example.label, example.timed) == ([NO, UNKNOWN], 3, False)
    assert len(example.features) == example.frames + LUNG.lag
    assert not example.features[example.frames :].any()


def test_a_sound_that_is_marked_is_not_heard_elsewhere():
    (example,) = examples_of(take("wheeze", marks=[Span(1, 2, "wheeze")]), LUNG)
    said = [marks_at(example, at) for at in (0.95, 1.05, 1.95, 2.05)]
    assert said == [[NO, NO], [NO, YES], [NO, YES], [NO, NO]]


def test_between_marked_breaths_nothing_is_known():
    parts = [Span(0.2, 1, "normal"), Span(2, 3, "crackle")]
    whole, normal, crackle = examples_of(take("crackle", parts=parts), LUNG)
    assert [marks_at(whole, at) for at in (0.5, 1.5, 2.5)] == [[NO, NO], [UNKNOWN, NO], [YES, NO]]
    assert (normal.label, crackle.label, crackle.frames) == (2, 1, 30)


def test_a_stretch_of_a_long_recording_gets_the_class_that_is_marked_in_it():
    (example,) = examples_of(take("wheeze", marks=[Span(3, 3.5, "wheeze")]), LUNG)
    batch = Batcher([example], LUNG, (32, 200), {}).draw(np.random.default_rng(0), 10, 0)
    marked = (batch.targets[LUNG.lag :, :, 3] == YES).any(axis=0)
    assert 0 < marked.sum() < 200
    assert batch.labels.tolist() == np.where(marked, 3, 2).tolist()


def test_marks_of_the_two_sounds_give_the_whole_cycle():
    sounds = [Span(0.1, 0.2, "S1"), Span(0.4, 0.5, "S2"), Span(1, 1.1, "S1"), Span(3, 3.1, "S2")]
    (example,) = examples_of(take("normal", states=whole_cycles(sounds)), HEART)
    states = [marks_at(example, at, HEART)[1:5] for at in (0.15, 0.3, 0.45, 0.8, 2)]
    assert states == [*(YES * np.eye(4, dtype=int)).tolist(), [UNKNOWN] * 4]


def test_augmentation_moves_the_marks_with_the_sound():
    samples = np.zeros(32000, np.int16)
    samples[16000:20000] = sound("wheeze")
    marked = Take(samples, Path("a.wav"), "p", "here", "wheeze", marks=[Span(2, 2.5, "wheeze")])
    for seed in range(5):
        varied = Variation()(marked, np.random.default_rng(seed))
        start, end = (round(8000 * at) for at in varied.marks[0][:2])
        energy = varied.samples.astype(float) ** 2
        assert energy[start:end].sum() > 0.97 * energy.sum()


@pytest.mark.parametrize("add", [with_crackles, with_wheezes, with_murmur])
def test_an_added_sound_lies_in_its_marks(add):
    cycle = [
        Span(n + 0.4 * i, n + 0.4 + 0.6 * i, s)
        for n in range(4)
        for i, s in enumerate(("systole", "diastole"))
    ]
    plain = take("normal", states=cycle)
    added = add(plain, np.random.default_rng(1))
    inside = np.zeros(32000, bool)
    for start, end, label in added.marks:
        assert label == added.label
        inside[round(8000 * start) : round(8000 * end) + 320] = True
    likeness = [np.corrcoef(added.samples[at], plain.samples[at])[0, 1] for at in (inside, ~inside)]
    assert likeness[0] < 0.99 < 0.9999 < likeness[1]


def test_an_integer_model_gives_back_the_weights_that_make_it():
    rng = np.random.default_rng(0)
    weights = random_weights(rng, 48, 16, 3, 4, 2)
    weights.pooling[:] = [[1.5, 0.7], [-2, 1], [0.3, -0.4]]
    scaler = Scaler(*(rng.uniform(50, 400, (2, 48)).astype(np.float32)))
    network = as_network(weights, scaler)
    pooling, excess = pooling_of(
        as_classifier(weights.pooling, 0.25, LUNG.membership), LUNG.membership
    )
    assert (pooling, excess) == (
        pytest.approx(weights.pooling, abs=0.002),
        pytest.approx(0.25, abs=0.002),
    )
    assert (
        as_network(from_network(network, scaler, pooling), scaler).to_json()["blocks"]
        == network.to_json()["blocks"]
    )
    assert from_network(network, scaler, pooling).first == pytest.approx(weights.first, abs=0.03)


def test_the_integer_verdict_is_the_float_one_over_the_whole_range_of_its_features():
    pooling = np.array([[1.5, 0.7], [-2, 1], [0.3, -0.4]], np.float32)
    features = np.random.default_rng(0).uniform(-16, 16, (500, 5))
    pooled = 0.75 * features[:, 0:4:2] + 0.25 * features[:, 1:4:2]
    odds = 2 ** (
        (pooling[0] * pooled + pooling[1] + pooling[2] * features[:, 4:]) @ LUNG.membership.T
    )
    scores = as_classifier(pooling, 0.25, LUNG.membership).scores(np.rint(features * 65536))
    assert scores / 32768 == pytest.approx(odds / odds.sum(axis=1, keepdims=True), abs=0.002)
