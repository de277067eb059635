"""The layers of version 2 give the same bits on every runtime, also at the ends of their ranges."""

from dataclasses import replace

import numpy as np
import pytest
from sklearn.calibration import CalibratedClassifierCV
from sklearn.ensemble import GradientBoostingClassifier, RandomForestClassifier, VotingClassifier
from sklearn.linear_model import SGDClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

import stethokit
from builds import sanitised
from stethokit.audio.synthesis import standard_signals
from stethokit.runtimes.native import Native
from stethokit_codegen import layers
from stethokit_codegen.layers.base import WIDE
from support import (
    FAST_RUNTIMES,
    VECTORS,
    assert_bit_equal,
    exported,
    features_program,
    need,
    sound,
)

NEW_KINDS = {kind.kernel for kind in layers.Layer.__subclasses__() if kind.since == 2}
SIGNALS = {f"{kind} {n}": sound(kind, 512, n) for kind in ("crackle", "wheeze") for n in range(20)}


@pytest.fixture(scope="module")
def converted(manifest):
    """One vote among a classifier of each kind. Without the gate, edge signals reach it."""
    members = [
        GradientBoostingClassifier(n_estimators=3, max_depth=1, random_state=0),
        CalibratedClassifierCV(SVC(), method="isotonic", cv=2),
        CalibratedClassifierCV(RandomForestClassifier(2, random_state=0), cv=2, ensemble=False),
        SGDClassifier("modified_huber", random_state=0),
    ]
    vote = VotingClassifier([(f"m{i}", m) for i, m in enumerate(members)], voting="soft")
    model = stethokit.train(manifest, "hjorth", make_pipeline(StandardScaler(), vote), folds=0)
    return replace(model.program, window=800, gate=0)


@pytest.fixture(scope="module")
def extreme():
    """Random curves of the features drive each layer over its range. Every output is a score."""
    rng, program = np.random.default_rng(0), features_program("hjorth", 512)
    seen = np.array([Native(program).run(signal).features for signal in SIGNALS.values()])

    def noise(outputs, *levels):
        columns = np.arange(outputs) % 3
        xs = np.rint(np.linspace(seen.min(axis=0), seen.max(axis=0), 6).T[columns]).astype(int)
        firsts = 6 * np.arange(outputs)
        return layers.Curves(columns, firsts, firsts + 5, xs.ravel(), rng.choice(levels, xs.size))

    def low_bits(outputs, top):
        """Softmax would hide them."""
        zeros = np.zeros(outputs, int)
        return layers.Curves(np.arange(outputs), zeros, zeros + 1, [-top, top], [0, 32768])

    ends = (-WIDE, -WIDE, -1, 0, 1, WIDE, WIDE)
    splits = [0, 1, -2], [0, 2], np.median(seen, axis=0)[[0, 2]].astype(int), [[1, -2], [-1, -2]]
    boosted = layers.BoostedTrees(*splits, [2, 3], [2**30 - 9, 9 - 2**30], [3, -(2**30)], 2)
    members = [
        [noise(4, *ends), low_bits(4, WIDE)],
        [noise(8, *ends), layers.Shares(0, 0)],
        [noise(8, -WIDE, -40000, 0, 50000, WIDE), layers.Shares(1, 14)],
        [noise(6, *ends), layers.OneVsOne(4, 1), low_bits(4, 4 << 20)],
        [noise(6, -90000, 0, 90000), layers.OneVsOne(4, 23637), low_bits(4, 4 << 20)],
        [noise(6, -9000, 0, 1, 32767, 32768, 42000), layers.Coupling(4)],
        [boosted, layers.Pick([1, 0]), low_bits(2, WIDE)],
        [noise(8, -32768, 32768, 32768), layers.Average([32767, 1])],
    ]
    classifier = layers.Classifier([layers.Branches(members), layers.Average([1])], 3)
    return replace(
        program, classifier=classifier, labels=tuple(map(str, range(classifier.classes)))
    )


def test_every_kind_is_here(extreme):
    assert {"branches", *extreme.classifier.kernels} == NEW_KINDS


@pytest.mark.parametrize("runtime", FAST_RUNTIMES)
def test_the_same_bits(runtime, converted, extreme):
    for program, signals in ((converted, standard_signals(800)), (extreme, SIGNALS)):
        with sanitised(program) if runtime == "native" else exported(runtime, program) as runner:
            assert_bit_equal(runner, program, signals)


def test_a_file_of_version_2_still_replays():
    """It holds every kind of layer that came with that version."""
    model = stethokit.load_model(VECTORS / "ensemble-v2.json")
    assert NEW_KINDS - {"branches"} <= set(model.program.classifier.kernels)
    need("native")
    result = stethokit.verify(model, vectors=VECTORS / "ensemble-v2-vectors.json")
    assert result.vectors
    assert not result.mismatches


def test_a_32_bit_interpreter(extreme):
    with exported("pico", extreme) as runner:
        assert_bit_equal(runner, extreme, dict([*SIGNALS.items()][::7]))
