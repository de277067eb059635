"""What a network is trained to say, for each way of labelling a recording."""

from pathlib import Path

import numpy as np
import pytest

from stethokit import StethoError
from stethokit.datasets.dataset import Span
from stethokit.features.frames import FRONTENDS
from stethokit.learning.stream.augment import Augmentation, looped
from stethokit.learning.stream.config import TrainingConfig
from stethokit.learning.stream.data import Recording, whole_cycles
from stethokit.learning.stream.heads import Task
from stethokit.learning.stream.learner import NetworkLearner
from stethokit.learning.stream.sampling import by_class, draw_crops, pack
from stethokit.learning.stream.synthetic import with_crackles, with_murmur, with_wheezes
from stethokit.learning.stream.targets import NO, UNKNOWN, YES, example_of
from stethokit.learning.stream.weights import Scaler
from support import sound

LUNG = Task.of(("both", "crackle", "normal", "wheeze"), FRONTENDS["lung"], False, 8)
HEART = Task.of(("murmur", "normal"), FRONTENDS["heart"], True, 14)


def recording(label=None, name="a", **spans):
    return Recording(sound("normal", 32000), Path(f"{name}.wav"), name, "here", label, **spans)


def said_at(example, seconds, task=LUNG, head="event"):
    head = getattr(task.heads, head)
    frame = round(seconds * 8000 - task.frontend.first_sample) // task.frontend.frame_samples
    return example.frame_targets[frame + head.lag, head.outputs].tolist()


@pytest.mark.parametrize(
    ("labels", "sounds", "membership"),
    [
        (LUNG.labels, ("crackle", "wheeze"), [[1, 1], [1, 0], [0, 0], [0, 1]]),
        (("A", "A+b", "Healthy", "b"), ("A", "b"), [[1, 0], [1, 1], [0, 0], [0, 1]]),
        (("both", "rub"), ("both", "rub"), [[1, 0], [0, 1]]),
        (("N", "normal"), ("N",), [[1], [0]]),
    ],
)
def test_a_class_is_a_set_of_sounds(labels, sounds, membership):
    task = Task.of(labels, FRONTENDS["lung"], False, 8)
    assert (task.sounds, task.membership.astype(int).tolist()) == (sounds, membership)


def test_too_many_sounds_are_refused():
    with pytest.raises(StethoError, match=r"up to 16 sounds .* name 17"):
        Task.of([f"sound {n}" for n in range(17)], FRONTENDS["lung"], False, 8)


def test_a_whole_label_says_what_is_not_heard_but_not_when():
    example = example_of(recording("wheeze"), LUNG)
    assert (said_at(example, 1), example.clip_targets.tolist()) == ([NO, UNKNOWN], [NO, YES])
    assert example.features[example.frames :].tolist() == [[0] * 78] * LUNG.lag


def test_a_sound_that_is_marked_is_not_heard_elsewhere():
    example = example_of(recording("wheeze", annotations=[Span(1, 2, "wheeze")]), LUNG)
    for head in ("clip", "event"):
        said = [said_at(example, at, head=head) for at in (0.95, 1.05, 1.95, 2.05)]
        assert said == [[NO, NO], [NO, YES], [NO, YES], [NO, NO]]


def test_between_marked_breaths_the_verdict_is_unknown_and_no_mark_runs_on():
    breaths = recording("crackle", segments=[Span(0.2, 1, "normal"), Span(2, 3, "crackle")])
    whole = example_of(breaths, LUNG)
    for head, between in (("clip", UNKNOWN), ("event", NO)):
        said = [said_at(whole, at, head=head) for at in (0.5, 1.5, 2.5)]
        assert said == [[NO, NO], [between, NO], [YES, NO]]
    cuts = [example_of(cut, LUNG) for cut in breaths.cut_segments()]
    assert [cut.clip_targets.tolist() for cut in cuts] == [[NO, NO], [YES, NO]]


def test_a_whole_breath_does_not_say_when_its_sound_is_heard():
    example = example_of(recording("wheeze", segments=[Span(0.2, 3, "wheeze")]), LUNG)
    said = [said_at(example, 1, head=head) for head in ("clip", "event")]
    assert said == [[NO, YES], [NO, UNKNOWN]]


def test_a_crop_has_the_sounds_that_are_marked_in_it():
    wheezy = recording("wheeze", annotations=[Span(3, 3.5, "wheeze")])
    crops = [example_of(wheezy.between(*ends), LUNG) for ends in ((0, 2), (2, 4))]
    assert [crop.clip_targets.tolist() for crop in crops] == [[NO, NO], [NO, YES]]


def test_a_murmur_is_not_normal_where_no_one_annotated_it():
    beat = [Span(0.2, 0.4, "murmur"), Span(0.5, 0.9, "normal")]
    unannotated = example_of(recording("murmur", annotations=beat).between(2, 4), HEART)
    assert unannotated.clip_targets.tolist() == [UNKNOWN]
    assert set(unannotated.frame_targets.flat) == {UNKNOWN}


def test_marks_of_the_two_sounds_give_the_whole_cycle():
    sounds = [Span(0.1, 0.2, "S1"), Span(0.4, 0.5, "S2"), Span(1, 1.1, "S1"), Span(3, 3.1, "S2")]
    example = example_of(recording("normal", states=whole_cycles(sounds)), HEART)
    states = [said_at(example, at, HEART, "state") for at in (0.15, 0.3, 0.45, 0.8, 2)]
    assert states == [*np.eye(4, dtype=int).tolist(), [UNKNOWN] * 4]


@pytest.mark.parametrize("seed", range(3))
def test_augmentation_and_looping_move_the_marks_with_the_sound(seed):
    samples = np.zeros(32000, np.int16)
    samples[16000:20000] = sound("wheeze")
    marked = Recording(samples, Path("a"), "p", "here", "wheeze", (), [Span(2, 2.5, "wheeze")])
    varied = Augmentation()(looped(marked, 10), np.random.default_rng(seed))
    energy = varied.samples.astype(float) ** 2
    inside = [energy[round(8000 * a) : round(8000 * b)].sum() for a, b, _ in varied.annotations]
    assert np.divide(inside, energy.sum()) == pytest.approx([1 / 3] * 3, abs=0.01)


@pytest.mark.parametrize("add", [with_crackles, with_wheezes, with_murmur])
def test_an_added_sound_lies_in_its_marks(add):
    phases = list(enumerate(("systole", "diastole")))
    cycle = [Span(n + 0.4 * i, n + 0.4 + 0.6 * i, s) for n in range(4) for i, s in phases]
    plain = recording("normal", states=cycle)
    added = add(plain, np.random.default_rng(1))
    inside = np.zeros(32000, bool)
    for start, end, _ in added.annotations:
        inside[round(8000 * start) : round(8000 * end) + 320] = True
    assert {span.label for span in added.annotations} == {added.label}
    likeness = [np.corrcoef(added.samples[at], plain.samples[at])[0, 1] for at in (inside, ~inside)]
    assert likeness[0] < 0.99 < 0.9999 < likeness[1]


def test_every_class_is_augmented_alike_and_every_recording_is_used():
    recordings = [recording("normal" if n else "wheeze", f"p{n}") for n in range(9)]
    learner, augmented = NetworkLearner(LUNG, TrainingConfig(crop_seconds=1), 47), []

    def augment(crop, rng):
        augmented.append(crop.path)
        return crop

    def draw(each, rng):
        return learner.crop(each, rng, augment)

    crops = draw_crops(by_class(recordings, 1, draw, "normal"), 6, seed=0)
    assert sorted(augmented) == sorted(example.path for example in crops.examples)
    assert set(augmented) == {each.path for each in recordings}
    wheezy = [example.clip_targets[1] == YES for example in crops.examples]
    assert crops.probabilities[wheezy].sum() == pytest.approx(0.45)


def test_a_crop_that_a_batch_cuts_short_has_no_label_of_its_own():
    example = example_of(recording("wheeze").between(0, 1), LUNG)
    batch = pack([example] * 4, Scaler(np.zeros(47), np.ones(47)), rows=100)
    assert batch.age.tolist() == [*range(38), *range(38), *range(24)]
    assert batch.clip_targets[:, 1].tolist() == [YES, YES, UNKNOWN, UNKNOWN]
