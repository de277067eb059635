"""Thresholds chosen from scores, here those of a shipped network on synthetic hearts."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import stethokit
from stethokit.datasets.dataset import Span
from stethokit.learning.stream.adapting import adapter
from stethokit.learning.stream.calibrate import (
    Run,
    Targets,
    anchored,
    balanced_threshold,
    choose_thresholds,
)
from stethokit.learning.stream.candidate import Candidate, Thresholds
from stethokit.learning.stream.data import Recording
from stethokit.learning.stream.learner import Fitted
from stethokit.learning.stream.weights import Scaler
from stethokit.model.stream.inference import infer
from support import sound


def hearts(kind, label, seeds):
    timed = [Span(1, 4, label)]
    return [
        Recording(sound(kind, 40000, n), Path(str(n)), str(n), "here", label, (), timed)
        for n in seeds
    ]


NORMAL, MURMURS = hearts("heart", "normal", range(30)), hearts("murmur", "murmur", range(30, 35))


@pytest.fixture(scope="module")
def candidate():
    learner, _ = adapter(stethokit.load_model("heart-v2"), ("murmur", "normal"), beats=True)
    scaler = Scaler(*np.ones((2, learner.inputs), np.float32))
    weights = learner.start(scaler, np.random.default_rng(0))
    return Candidate(learner.task, Fitted(weights, scaler, learner.config.excess), 32000)


def called_normal(runs, thresholds):
    return np.mean([np.argmax(run.infer(thresholds).scores) == 1 for run in runs])


def test_each_length_of_clip_gets_its_specificity(candidate):
    whole = [Run.of(each, candidate) for each in (*NORMAL, *MURMURS)]
    short = [Run.of(each.between(0, 2), candidate) for each in NORMAL]
    chosen = choose_thresholds(whole, short, Targets(0.6, 0.9, false_marks=1))
    assert called_normal(whole[:30], chosen) == pytest.approx(0.6, abs=0.11)
    assert called_normal(short, chosen) == pytest.approx(0.9, abs=0.11)


def test_a_raised_event_head_is_replayed_as_the_model_gives_it(candidate):
    raised, murmur = Thresholds(events=1.5, gate=8), MURMURS[0]
    replayed = Run.of(murmur, candidate).infer(raised).events
    given = infer(candidate.program(raised), murmur.samples).events
    assert [(e.event, e.start, e.end) for e in replayed] == [
        (e.event, e.start, e.end) for e in given
    ]
    assert "murmur" in {each.event for each in given}


def test_anchoring_takes_out_a_fits_own_offset(candidate):
    pooling = candidate.fitted.weights.pooling + np.array([[0], [3], [0]], np.float32)
    fitted = replace(candidate.fitted, weights=candidate.fitted.weights._replace(pooling=pooling))
    both = [anchored(each, NORMAL[:10]) for each in (candidate, replace(candidate, fitted=fitted))]
    assert both[0].fitted.weights.pooling == pytest.approx(both[1].fitted.weights.pooling, abs=0.01)
    assert called_normal([Run.of(each, both[1]) for each in NORMAL[:10]], Thresholds()) == 0.8


def test_a_balanced_threshold_lies_between_the_classes_however_many_each_has():
    margins, abnormal = np.array([1.0] * 50 + [5.0] * 3), [False] * 50 + [True] * 3
    assert balanced_threshold(margins, abnormal, patients=53) == pytest.approx(3, abs=0.1)
    assert balanced_threshold(margins, [False] * 53, patients=53) == 0
