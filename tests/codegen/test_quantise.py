import itertools

import m2cgen
import numpy as np
import pytest
from sklearn.datasets import make_classification
from sklearn.ensemble import RandomForestClassifier
from sklearn.linear_model import (
    LogisticRegression,
)
from sklearn.naive_bayes import GaussianNB
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC
from sklearn.tree import DecisionTreeClassifier

from stethokit import StethoError
from stethokit.learning.window.classifiers import CLASSIFIERS, Learner
from stethokit_codegen.quantise import quantise

ONE = 65536


def problem(classes, rows=600, seed=0):
    """Q16 features with the offsets and uneven spreads that real ones have."""
    x, y = make_classification(
        rows, 12, n_informative=8, n_classes=classes, weights=None, flip_y=0.1, random_state=seed
    )
    x = x * np.geomspace(0.02, 2, 12) + np.linspace(-20, 10, 12)
    return np.rint(x * ONE).astype(np.int64), y


def scores(estimator, calibration, x):
    classifier, reads = quantise(estimator, calibration)
    return classifier.scores(x[:, reads])


def around_every_threshold(estimator, x):
    """Rows that put each split's feature at its threshold, and one step to either side."""
    classifier, reads = quantise(estimator, x)
    layer, rows = classifier.layers[0], []
    for (feature, threshold), step in itertools.product(
        zip(layer.features, layer.thresholds, strict=True), (-1, 0, 1)
    ):
        column = reads[feature]
        near = x[np.argsort(np.abs(x[:, column] - threshold))[:8]]
        near[:, column] = threshold + step
        rows.append(near)
    return np.concatenate(rows)


@pytest.mark.parametrize("classes", [2, 3, 5])
@pytest.mark.parametrize("name", CLASSIFIERS)
def test_labels_agree_with_scikit_learn_on_unseen_rows(name, classes):
    x, y = problem(classes, 2400)
    estimator = Learner(name, 0).fit(x[:400] / ONE, y[:400].tolist())
    ours = scores(estimator, x[:400], x)
    assert np.mean(ours.argmax(axis=1) == estimator.predict(x / ONE)) >= 0.997
    assert np.abs(ours.sum(axis=1) - 32768).max() <= 2 * classes


@pytest.mark.parametrize("name", ["mlp", "logistic", "tree-fine", "forest"])
def test_scores_are_the_estimators_probabilities(name):
    x, y = problem(3)
    estimator = Learner(name, 0).fit(x / ONE, y.tolist())
    assert np.abs(scores(estimator, x, x) / 32768 - estimator.predict_proba(x / ONE)).max() < 0.01


@pytest.mark.parametrize(
    "name", ["tree-fine", "tree-medium", "tree-coarse", "forest:trees=10:leaves=20"]
)
def test_trees_match_at_every_threshold(name):
    x, y = problem(4)
    estimator = Learner(name, 0).fit(x / ONE, y.tolist())
    probes = around_every_threshold(estimator, x)
    assert (scores(estimator, x, probes).argmax(axis=1) == estimator.predict(probes / ONE)).all()


def test_a_tree_behind_a_scaler_matches_at_every_threshold():
    x, y = problem(3)
    estimator = make_pipeline(StandardScaler(), DecisionTreeClassifier(random_state=0)).fit(
        x / ONE, y
    )
    probes = around_every_threshold(estimator, x)
    assert (scores(estimator, x, probes) / 32768 == estimator.predict_proba(probes / ONE)).all()


def test_a_forests_ties_fall_as_in_scikit_learn():
    x, y = problem(3, 3000)
    estimator = Learner("forest:trees=2:leaves=60", 0).fit(x[:200] / ONE, y[:200].tolist())
    ranked = np.sort(estimator.predict_proba(x / ONE))
    assert (ranked[:, -1] == ranked[:, -2]).sum() > 100
    assert (scores(estimator, x, x).argmax(axis=1) == estimator.predict(x / ONE)).all()


@pytest.mark.parametrize(
    "estimator", [RandomForestClassifier(5, max_depth=4), LogisticRegression()]
)
def test_stock_m2cgen_output_is_an_oracle(estimator):
    x, y = problem(3)
    x -= x.mean(axis=0).astype(int)
    stock = {}
    exec(m2cgen.export_to_python(estimator.fit(x / ONE, y)), stock)
    expected = np.array([stock["score"](row) for row in x / ONE])
    if isinstance(estimator, LogisticRegression):
        expected = np.exp(expected) / np.exp(expected).sum(axis=1, keepdims=True)
    assert np.abs(scores(estimator, x, x) / 32768 - expected).max() < 0.002


def test_only_the_columns_that_a_tree_tests_are_read():
    x, y = problem(2)
    tree = DecisionTreeClassifier(max_leaf_nodes=3).fit(x / ONE, y)
    assert quantise(tree, x)[1] == sorted(set(tree.tree_.feature[tree.tree_.feature >= 0]))


@pytest.mark.parametrize("name", CLASSIFIERS)
def test_constant_features_give_a_model_all_the_same(name):
    x, y = np.full((40, 4), 5 * ONE), [0] * 30 + [1] * 10
    x[:, 0] += np.arange(40) % 2
    estimator = Learner(name, 0).fit(x / ONE, y)
    assert scores(estimator, x, x).shape == (40, 2)


@pytest.mark.slow
def test_too_many_nodes_are_refused_with_the_numbers():
    rng = np.random.default_rng(0)
    x = rng.integers(-ONE, ONE, (6000, 2))
    forest = RandomForestClassifier(25, random_state=0).fit(x / ONE, rng.integers(0, 5, 6000))
    with pytest.raises(StethoError, match=r"\d\d,\d+ splits .* 32,000 .* fewer trees"):
        quantise(forest, x)


def test_an_unsupported_estimator_is_named():
    x, y = problem(2)
    with pytest.raises(StethoError, match="a GaussianNB cannot be exported"):
        quantise(GaussianNB().fit(x, y), x)


def scaled(*steps):
    return make_pipeline(StandardScaler(), *steps)


@pytest.mark.parametrize("classes", [2, 3, 5])
@pytest.mark.parametrize("kernel", ["linear", "poly", "rbf"])
def test_an_svms_labels_are_those_of_predict_even_when_votes_tie(kernel, classes):
    rng = np.random.default_rng(0)
    x = rng.integers(-ONE, ONE, (6000, 8))
    svm = SVC(C=10, kernel=kernel, decision_function_shape="ovo")
    svm.fit(x[:60] / ONE, np.arange(60) % classes)
    decisions = svm.decision_function(x / ONE).reshape(len(x), -1)
    clear = np.abs(decisions).min(axis=1) > 0.005  # on a boundary, rounding decides
    assert clear.mean() > 0.9
    assert (scores(svm, x[:60], x).argmax(axis=1) == svm.predict(x / ONE))[clear].all()
    if classes > 2:
        pairs = np.array(list(itertools.combinations(range(classes), 2)))
        winners = np.where(decisions > 0, *pairs.T)
        votes = np.sort([(winners == label).sum(axis=1) for label in range(classes)], axis=0)
        assert (votes[-1] == votes[-2])[clear].sum() > 20


def test_an_svm_of_many_vectors():
    x, y = problem(5, 2500)
    estimator = scaled(SVC()).fit(x[:1500] / ONE, y[:1500])
    assert estimator[-1].n_support_.sum() > 1000
    ours = scores(estimator, x[:1500], x).argmax(axis=1)
    assert np.mean(ours == estimator.predict(x / ONE)) >= 0.999


@pytest.mark.parametrize("name", ["knn-cosine", "svm-quadratic"])
def test_rows_far_beyond_the_calibration_keep_their_label(name):
    x, y = problem(3)
    estimator = Learner(name, 0).fit(x / ONE, y.tolist())
    far = x.copy()
    far[:, 3] = x[:, 3].mean() - 14 * x[:, 3].std()
    assert np.mean(scores(estimator, x, far).argmax(axis=1) == estimator.predict(far / ONE)) >= 0.99
