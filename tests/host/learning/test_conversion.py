import inspect
import json
import warnings

import numpy as np
import pytest
from sklearn.calibration import CalibratedClassifierCV
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.ensemble import GradientBoostingClassifier, VotingClassifier
from sklearn.feature_selection import SelectKBest
from sklearn.frozen import FrozenEstimator
from sklearn.linear_model import LinearRegression, LogisticRegression, RidgeClassifier
from sklearn.model_selection import GridSearchCV
from sklearn.multiclass import OneVsRestClassifier
from sklearn.naive_bayes import GaussianNB
from sklearn.neighbors import KNeighborsClassifier
from sklearn.neural_network import MLPClassifier
from sklearn.pipeline import make_pipeline, make_union
from sklearn.preprocessing import FunctionTransformer, MinMaxScaler, StandardScaler
from sklearn.svm import SVC
from sklearn.tree import DecisionTreeClassifier
from sklearn.utils import all_estimators

import stethokit
from stethokit import Features, StethoError, StethoWarning, convert
from support import sound


@pytest.fixture(scope="module")
def clips(manifest):
    data = stethokit.load_dataset(manifest)
    return data.audio(), data.labels


def pipeline(*steps):
    return make_pipeline(*steps, StandardScaler(), LogisticRegression())


UNION = make_union(Features("msld-a", scales=[1, 4]), Features("time"), Features("dwt:activity"))


@pytest.mark.parametrize(
    "estimator",
    [
        pipeline(Features("time")),
        make_pipeline(UNION, SelectKBest(k=5), StandardScaler(), SVC()),
        make_pipeline(pipeline(Features("time"))[:2], LinearDiscriminantAnalysis(), SVC()),
        GridSearchCV(pipeline(Features("msld-b")), {"features__scales": [[1], [2, 3]]}, cv=2),
        make_pipeline(Features("hjorth"), GridSearchCV(SVC(), {"C": [1, 9]}, cv=2)),
    ],
)
def test_a_converted_pipeline_labels_new_clips_as_it_does(estimator, clips, tmp_path):
    convert(estimator.fit(*clips), clips[0]).save(tmp_path / "own.json")
    model = stethokit.load_model(tmp_path / "own.json")
    new = [sound(kind, 4000, 5000 + seed) for kind in model.labels for seed in range(4)]
    assert [model.classify(clip).label for clip in new] == estimator.predict(new).tolist()
    assert (model.training["agreement"], model.training["clip_agreement"]) == (1, 1)


@pytest.mark.parametrize(
    ("estimator", "version"),
    [
        (pipeline(Features("time")), 1),
        (make_pipeline(Features("time"), GradientBoostingClassifier(n_estimators=9)), 2),
        (CalibratedClassifierCV(pipeline(Features("time")), cv=2), 2),
    ],
)
def test_scores_are_compared_and_survive_the_file(stetho, estimator, version, clips, tmp_path):
    convert(FrozenEstimator(estimator.fit(*clips)), clips[0]).save(tmp_path / "own.json")
    assert json.loads((tmp_path / "own.json").read_text())["version"] == version
    model = stethokit.load_model(tmp_path / "own.json")
    ours = [list(model.classify(clip).scores.values()) for clip in clips[0]]
    gap = np.abs(ours - estimator.predict_proba(clips[0])).max()
    assert model.training["score_difference"] == pytest.approx(gap)
    assert gap < 0.005
    assert f"within {gap:.4f} of its probabilities" in stetho("info", tmp_path / "own.json").out


def test_a_model_that_differs_from_its_estimator_is_refused(clips):
    x = Features("time").transform(clips[0])
    logistic, svm = pipeline().fit(x, clips[1]), SVC(kernel="linear").fit(x, clips[1])
    own = logistic[-1].predict_proba
    logistic[-1].predict_proba = lambda rows: own(rows / 5)  # the labels stay the same
    with pytest.raises(StethoError, match=r"scores up to 0\.\d\d from .* of 36 windows"):
        convert(logistic, clips[0], "time")
    assert convert(svm, clips[0], "time").training["score_difference"] is None
    svm.predict = lambda rows: np.full(len(rows), "normal")
    with pytest.raises(StethoError, match=r"another label on \d+ of 36 windows"):
        convert(svm, clips[0], "time")


def every_estimator(kind):
    for _, make in all_estimators(kind):
        needs = {"estimator": LogisticRegression(), "estimators": [("a", LogisticRegression())]}
        wanted = inspect.signature(make).parameters
        settings = {key: value for key, value in needs.items() if key in wanted}
        settings |= {
            key: 3 for key in ("n_estimators", "n_components", "max_iter") if key in wanted
        }
        try:
            yield make(**settings)
        except TypeError:  # it needs more
            continue


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["classifier", "transformer"])
def test_whatever_scikit_learn_can_fit_converts_or_is_refused_in_a_line(kind, clips):
    sounds, labels = clips[0][6:18], np.unique(clips[1][6:18], return_inverse=True)[1]
    x, outcomes = Features("hjorth,time:mav").transform(sounds), []
    for estimator in every_estimator(kind):
        last = [LogisticRegression()] if kind == "transformer" else []
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            try:
                fitted = make_pipeline(MinMaxScaler(), estimator, *last).fit(x, labels)
            except (AttributeError, IndexError, TypeError, ValueError):
                continue
            try:
                outcomes.append(convert(fitted, sounds, "hjorth,time:mav").training)
            except StethoError as error:
                outcomes.append(str(error))
    refusals = [outcome for outcome in outcomes if isinstance(outcome, str)]
    records = [outcome for outcome in outcomes if isinstance(outcome, dict)]
    assert min(len(refusals), len(records)) >= 12
    assert not [text for text in refusals if "\n" in text or "fit it again" in text]
    scored = [record for record in records if record["score_difference"] is not None]
    assert len(scored) >= 8  # the others give no probabilities
    assert not [record["classifier"] for record in scored if record["score_difference"] > 0.01]


def test_a_bare_estimator_with_numbers_for_labels(stetho, clips, manifest, tmp_path):
    numbers = np.unique(clips[1], return_inverse=True)[1] * 5
    tree = DecisionTreeClassifier().fit(Features("time").transform(clips[0]), numbers)
    model = convert(tree, manifest, "time")
    assert model.labels == tuple(map(str, tree.classes_))
    assert [int(model.classify(clip).label) for clip in clips[0]] == numbers.tolist()
    assert len(model.features) < 9
    model.save(tmp_path / "own.json")
    assert "100.00% of windows" in stetho("info", tmp_path / "own.json").out


def test_windows_that_change_the_labels_are_reported():
    """Its ssi tells the long clips from the short, which no short window can."""
    sounds = [sound("normal", count, seed) for count in (2000, 16000) for seed in range(4)]
    fitted = pipeline(Features("time:ssi")).fit(sounds, ["short"] * 4 + ["long"] * 4)
    assert convert(fitted, sounds).window == 2
    with pytest.warns(StethoWarning, match=r"only 50.0% of clips .* longer window"):
        convert(fitted, sounds, window=0.25)


@pytest.mark.parametrize(
    ("estimator", "features", "problem"),
    [
        (pipeline(Features("time", units="paper")), None, "units='paper'"),
        (pipeline(Features("time")), "hjorth", "computes time, so the features cannot be hjorth"),
        (make_pipeline(Features("time"), GaussianNB()), None, "a GaussianNB cannot be exported"),
        (pipeline(Features("time"), FunctionTransformer()), None, "FunctionTransformer cannot be"),
        (make_pipeline(Features("time"), StandardScaler()), None, "Scaler is not a classifier"),
        (
            VotingClassifier([("a", pipeline(Features("time")))], voting="soft"),
            "time",
            "come first",
        ),
        (pipeline(make_union(Features("time"), make_pipeline(Features()))), None, "joins Features"),
    ],
)
def test_pipelines_that_are_refused(clips, estimator, features, problem):
    with pytest.raises(StethoError, match=problem):
        convert(estimator.fit(*clips), clips[0], features)


def test_other_refusals(clips):
    x = Features("time").transform(clips[0])
    fitted = SVC().fit(x, clips[1])
    several = np.c_[x[:, 0] > x[0, 0], x[:, 1] > x[0, 1]]
    for arguments, problem in [
        ((SVC(), clips[0], "time"), "the SVC is not fitted"),
        ((pipeline(Features("time")), clips[0]), "is not fitted"),
        ((GridSearchCV(SVC(), {}), clips[0], "time"), "is not fitted"),
        ((GridSearchCV(SVC(), {}, refit=False).fit(x, clips[1]), clips[0], "time"), "refit=True"),
        ((LinearRegression().fit(x, x[:, 0]), clips[0], "time"), "not a classifier"),
        ((KNeighborsClassifier().fit(x, several), clips[0], "time"), "several labels"),
        ((RidgeClassifier().fit(x, several), clips[0], "time"), "several labels"),
        ((OneVsRestClassifier(SVC()).fit(x, several), clips[0], "time"), "several labels"),
        ((MLPClassifier(2, tol=9).fit(x, several), clips[0], "time"), "several labels"),
        ((FrozenEstimator(SVC()), clips[0], "time"), "the SVC is not fitted"),
        ((CalibratedClassifierCV(), clips[0], "time"), "is not fitted"),
        ((SelectKBest(k=2).fit(x, clips[1]), clips[0], "time"), "not a classifier"),
        (("mlp", clips[0], "time"), "expected a fitted scikit-learn classifier"),
        ((fitted, clips[0]), "say which features"),
        ((fitted, clips[0], "hjorth"), "fitted on 9 features, but hjorth gives 3"),
        ((fitted, [], "time"), "needs some typical clips"),
        ((fitted, x, "time"), "too short"),
    ]:
        with pytest.raises(StethoError, match=problem):
            convert(*arguments)


def test_train_leaves_a_frozen_pipeline_as_it_is(clips, manifest):
    few = pipeline(Features("time")).fit(clips[0][::5], clips[1][::5])
    model = stethokit.train(manifest, classifier=FrozenEstimator(few), folds=0)
    assert model.body() == convert(few, manifest).body()
    assert model.training["score_difference"] < 0.005


def test_train_fits_a_copy_of_the_users_estimator(manifest):
    own = make_pipeline(StandardScaler(), SVC())
    model = stethokit.train(manifest, "time", own)
    assert model.training["classifier"] == "StandardScaler, SVC"
    assert model.training["cross_validation"]["accuracy"] > 0.8
    assert not hasattr(own[-1], "classes_")
    whole = stethokit.train(manifest, classifier=make_pipeline(Features("time"), own))
    assert whole.body() == model.body()
    for wrong in (SVC, LinearRegression(), 3):
        with pytest.raises(StethoError, match="neither a classifier's name nor a classifier"):
            stethokit.train(manifest, "time", wrong)
