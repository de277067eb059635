"""Each of scikit-learn's classifiers gives its own scores as integers, or is refused in a line."""

import numpy as np
import pytest
from scipy.sparse import csr_matrix
from sklearn.base import clone
from sklearn.calibration import CalibratedClassifierCV
from sklearn.datasets import make_classification
from sklearn.decomposition import PCA, IncrementalPCA, TruncatedSVD
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.ensemble import (
    AdaBoostClassifier,
    BaggingClassifier,
    ExtraTreesClassifier,
    GradientBoostingClassifier,
    HistGradientBoostingClassifier,
    RandomForestClassifier,
    VotingClassifier,
)
from sklearn.feature_selection import RFE, RFECV, SelectFromModel, SelectKBest
from sklearn.frozen import FrozenEstimator
from sklearn.impute import KNNImputer, SimpleImputer
from sklearn.linear_model import (
    LogisticRegression,
    LogisticRegressionCV,
    Perceptron,
    RidgeClassifier,
    RidgeClassifierCV,
    SGDClassifier,
)
from sklearn.model_selection import FixedThresholdClassifier, TunedThresholdClassifierCV
from sklearn.multiclass import OneVsOneClassifier, OneVsRestClassifier
from sklearn.neighbors import KNeighborsClassifier
from sklearn.neural_network import MLPClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import MaxAbsScaler, MinMaxScaler, RobustScaler, StandardScaler
from sklearn.semi_supervised import SelfTrainingClassifier
from sklearn.svm import SVC, LinearSVC, NuSVC
from sklearn.tree import DecisionTreeClassifier, ExtraTreeClassifier

from stethokit import StethoError
from stethokit.learning.window.classifiers import describe
from stethokit.learning.window.neighbours import BalancedNeighbours
from stethokit_codegen.assemblers import CLASSIFIERS, TRANSFORMERS, WRAPPERS
from stethokit_codegen.layers import Classifier
from stethokit_codegen.quantise import quantise

ONE = 65536
pytestmark = pytest.mark.filterwarnings(
    "ignore::sklearn.exceptions.ConvergenceWarning", "ignore::FutureWarning"
)


def problem(classes):
    """Q16 features with uneven offsets and spreads: 300 rows to fit on, and 900 more."""
    x, y = make_classification(
        1200, 12, n_informative=8, n_classes=classes, flip_y=0.1, random_state=0
    )
    x = np.rint((x * np.geomspace(0.02, 2, 12) + np.linspace(-20, 10, 12)) * ONE).astype(np.int64)
    return x, x[:300] / ONE, y[:300]


def assert_faithful(estimator, x, within=0.01, labels=0.995, share=0.995):
    """On all but a few rows, which rounding may put on the other side of a jump."""
    classifier, reads = quantise(estimator, x[:300])
    ours = Classifier.from_json(classifier.to_json(), len(reads)).scores(x[:, reads])
    assert np.mean(ours.argmax(axis=1) == estimator.predict(x / ONE)) >= labels
    if hasattr(estimator, "predict_proba"):
        gaps = np.abs(ours / 32768 - estimator.predict_proba(x / ONE)).max(axis=1)
        assert np.quantile(gaps, 0.97 if "neighbours" in classifier.kernels else share) < within
    return classifier


def scaled(*steps):
    return make_pipeline(StandardScaler(), *steps)


def mlp():
    return MLPClassifier((8, 6), solver="lbfgs", alpha=1, max_iter=50, random_state=0)


def forest():
    return RandomForestClassifier(5, max_depth=5, random_state=0)


def boosting(**settings):
    return GradientBoostingClassifier(n_estimators=12, max_depth=2, random_state=0, **settings)


def sgd(loss, alpha=1e-4):
    return SGDClassifier(loss, alpha=alpha, random_state=0)


class Renamed(LogisticRegression):
    def summary(self):
        return "a subclass that changes no result"


class RenamedTree(DecisionTreeClassifier):
    pass


VERSION_1 = [
    make_pipeline(RobustScaler(), LogisticRegression()),
    make_pipeline(MinMaxScaler(), LinearSVC()),
    make_pipeline(MaxAbsScaler(), RidgeClassifier(1e-4)),
    make_pipeline(SelectKBest(k=6), "passthrough", scaled(sgd("hinge"))),
    scaled(PCA(6, whiten=True), LogisticRegressionCV(Cs=2, cv=2)),
    scaled(PCA(6), KNeighborsClassifier(weights="distance", p=1)),
    scaled(IncrementalPCA(6), RidgeClassifierCV()),
    scaled(TruncatedSVD(6, random_state=0), Perceptron()),
    scaled(LinearDiscriminantAnalysis(), KNeighborsClassifier()),
    scaled(
        LinearDiscriminantAnalysis("eigen", shrinkage=0.01, n_components=1), LogisticRegression()
    ),
    scaled(SimpleImputer(), KNNImputer(), Perceptron()),
    scaled(mlp()),
    scaled(SVC()),
    scaled(NuSVC(kernel="poly")),
    scaled(BalancedNeighbours(balance=1)),
    scaled(BaggingClassifier(LogisticRegression(), 3, max_features=6, random_state=0)),
    scaled(RFE(LogisticRegression(), n_features_to_select=5, step=4)),
    scaled(RFECV(forest(), step=6, cv=2)),
    scaled(RFE(LinearSVC(), step=6), SelectFromModel(forest()), Renamed()),
    scaled(SelfTrainingClassifier(LogisticRegression())),
    scaled(OneVsRestClassifier(LinearSVC())),
    scaled(CalibratedClassifierCV(cv=3, method="temperature")),
    scaled(
        VotingClassifier([("a", Renamed()), ("b", LinearDiscriminantAnalysis())], voting="soft")
    ),
    LinearDiscriminantAnalysis(),
    RenamedTree(random_state=0),
    ExtraTreeClassifier(random_state=0),
    forest(),
    ExtraTreesClassifier(5, max_depth=5, random_state=0),
]
MEMBERS = [("a", scaled(mlp())), ("b", boosting()), ("c", "drop"), ("d", DecisionTreeClassifier())]
OTHERS = [
    boosting(),
    scaled(SelectKBest(k=5), boosting(init="zero", subsample=0.5, learning_rate=1)),
    HistGradientBoostingClassifier(max_iter=12),
    make_pipeline(MinMaxScaler(), HistGradientBoostingClassifier(max_iter=5)),
    AdaBoostClassifier(DecisionTreeClassifier(max_depth=2), n_estimators=20, random_state=0),
    *(scaled(sgd(loss, alpha)) for loss in ("log_loss", "modified_huber") for alpha in (0.1, 1e-4)),
    scaled(SVC(break_ties=True)),
    scaled(BaggingClassifier(sgd("log_loss", 0.1), 3, random_state=0)),
    scaled(BaggingClassifier(mlp(), 2, max_features=6, random_state=0)),
    BaggingClassifier(forest(), 2, random_state=0),
    VotingClassifier(MEMBERS, voting="soft", weights=[3, 1, 5, 0.7]),
    scaled(OneVsRestClassifier(LogisticRegression())),
    scaled(OneVsRestClassifier(SVC())),
    OneVsRestClassifier(boosting()),
    OneVsRestClassifier(forest()),
    scaled(OneVsOneClassifier(LinearSVC())),
]


def kinds(estimator):
    settings = estimator.get_params().values()
    return {base.__name__ for part in [estimator, *settings] for base in type(part).__mro__}


def test_every_kind_is_tried():
    tried = set().union(*map(kinds, VERSION_1 + OTHERS))
    tried |= {"FrozenEstimator", "FixedThresholdClassifier", "TunedThresholdClassifierCV"}  # below
    assert tried >= {*CLASSIFIERS, *TRANSFORMERS, *WRAPPERS}


@pytest.mark.filterwarnings("ignore:y contains no unlabeled")
@pytest.mark.parametrize("classes", [2, 4])
@pytest.mark.parametrize("estimator", VERSION_1 + OTHERS, ids=describe)
def test_scores_and_labels_on_unseen_rows(estimator, classes):
    x, *examples = problem(classes)
    classifier = assert_faithful(clone(estimator).fit(*examples), x)
    if any(estimator is each for each in VERSION_1):
        assert classifier.format_version == 1


@pytest.mark.slow
@pytest.mark.parametrize("classes", [2, 3])
@pytest.mark.parametrize("ensemble", [True, False])
@pytest.mark.parametrize("method", ["sigmoid", "isotonic", "temperature"])
@pytest.mark.parametrize(
    "inner", [scaled(LinearSVC()), scaled(SVC()), scaled(mlp()), forest(), boosting()], ids=describe
)
def test_calibrated_classifiers(inner, method, ensemble, classes):
    x, *examples = problem(classes)
    calibrated = CalibratedClassifierCV(inner, method=method, cv=2, ensemble=ensemble)
    steep = {"within": 0.05, "labels": 0.98} if method == "isotonic" else {}  # steps, which tie
    if steep and classes > 2 and "MLP" in describe(inner):
        steep["share"] = 0.9  # some steps lie among probabilities too small for a Q15 score
    assert_faithful(calibrated.fit(*examples), x, **steep)


@pytest.mark.parametrize("classes", [2, 3, 6])
@pytest.mark.parametrize("kernel", ["linear", "rbf"])
def test_an_svm_with_probabilities_gives_those(kernel, classes):
    x, *examples = problem(classes)
    svm = scaled(SVC(kernel=kernel, probability=True, random_state=0)).fit(*examples)
    assert_faithful(svm, x, labels=0.7)  # its own predict goes by the vote


def test_exponential_loss_and_the_wrappers_of_a_fitted_classifier():
    x, *examples = problem(2)
    frozen = FrozenEstimator(boosting(loss="exponential").fit(*examples))
    assert assert_faithful(frozen, x).format_version == 2
    assert_faithful(CalibratedClassifierCV(frozen).fit(*examples), x)
    assert_faithful(FixedThresholdClassifier(frozen).fit(*examples), x)
    scaler = FrozenEstimator(StandardScaler().fit(examples[0]))
    assert_faithful(make_pipeline(scaler, SVC()).fit(*examples), x)
    for moved in (
        FixedThresholdClassifier(frozen, threshold=0.3),
        TunedThresholdClassifierCV(frozen, cv="prefit", refit=False),
    ):
        with pytest.raises(StethoError, match=r"with the threshold 0\.\d+ cannot .* highest score"):
            quantise(moved.fit(*examples), x)


@pytest.mark.parametrize("classes", [2, 3])
@pytest.mark.parametrize(
    "last", [SVC(), SVC(kernel="linear"), KNeighborsClassifier(), Renamed(), forest()], ids=describe
)
def test_estimators_fitted_on_sparse_rows(last, classes):
    x, _, y = problem(classes)
    x -= x.mean(axis=0).astype(int)
    estimator = make_pipeline(MaxAbsScaler(), clone(last)).fit(csr_matrix(x[:300] / ONE), y)
    if hasattr(estimator[-1], "sparsify"):
        estimator[-1].sparsify()
    assert_faithful(estimator, x)


@pytest.mark.filterwarnings("ignore:Skipping features", "ignore::RuntimeWarning")
@pytest.mark.parametrize(
    "estimator",
    [
        forest(),
        scaled(DecisionTreeClassifier(random_state=0)),
        HistGradientBoostingClassifier(max_iter=8),
        make_pipeline(SimpleImputer(), scaled(LogisticRegression())),
    ],
    ids=describe,
)
def test_estimators_fitted_with_missing_values(estimator):
    """That a value is missing tells the class, so trees split at infinity."""
    x, rows, y = problem(3)
    rows[(y == 0) & (np.arange(300) % 3 > 0), 4] = np.nan
    if isinstance(getattr(estimator, "steps", [[0, 0]])[0][1], SimpleImputer):
        rows[:, 2] = np.nan  # and it drops this column
    assert_faithful(clone(estimator).fit(rows, y), x)


def test_a_forest_of_more_trees_than_python_can_nest():
    x, *examples = problem(2)
    assert_faithful(ExtraTreesClassifier(1100, max_depth=1, random_state=0).fit(*examples), x)


class Contrary(LogisticRegression):
    def predict_proba(self, x):
        return super().predict_proba(x)[:, ::-1]


@pytest.mark.filterwarnings("ignore:No features were selected")
@pytest.mark.parametrize(
    ("estimator", "cause"),
    [
        (Contrary(), "is a LogisticRegression, but with a predict_proba of its own"),
        (boosting(init=LogisticRegression()), "init=None"),
        (HistGradientBoostingClassifier(max_iter=2, categorical_features=[0]), "categorical"),
        (AdaBoostClassifier(LogisticRegression(), n_estimators=2), "members are trees"),
        (VotingClassifier([("a", forest())]), "voting='soft'"),
        (BaggingClassifier(LinearSVC(), 2), "must give probabilities"),
        (OneVsOneClassifier(forest()), "members with a decision_function"),
        (CalibratedClassifierCV(BaggingClassifier(Renamed(), 2), cv=2), "calibration rests on"),
        (make_pipeline(SimpleImputer(missing_values=0), SVC()), "missing_values=nan"),
        (make_pipeline(VotingClassifier([("a", forest())]), SVC()), "as a step before"),
        (make_pipeline(PCA(3), boosting()), "only scalers and feature selectors"),
    ],
)
def test_refusals_name_the_cause(estimator, cause):
    x, rows, y = problem(3)
    with pytest.raises(StethoError, match=cause):
        quantise(estimator.fit(np.rint(rows), y), x)
