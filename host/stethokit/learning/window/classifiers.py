"""The classifiers that have a name, and how each is fitted."""

import threading
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from sklearn.base import BaseEstimator, clone, is_classifier
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.ensemble import BaggingClassifier, RandomForestClassifier
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import LogisticRegression
from sklearn.neighbors import KNeighborsClassifier
from sklearn.neural_network import MLPClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC
from sklearn.tree import DecisionTreeClassifier
from threadpoolctl import ThreadpoolController

from stethokit_codegen.layers.neighbours import MAX_NEIGHBOURS
from stethokit_codegen.layers.splits import MAX_NODES

from ...base import option_syntax
from ...base.errors import StethoError, UsageError, unknown
from ...base.option_syntax import Setting
from . import pipelines
from .neighbours import BalancedNeighbours, inverse_square

_LEAF_STEPS = 128
_POINT_STEPS = 256  # to a standard deviation
_FITTING = threading.RLock()  # warning filters and BLAS's limit belong to the whole process
_HARMLESS = (
    "The number of unique classes",
    "Only one sample available",
    "Using the fractional value",
)


@dataclass(frozen=True)
class Kind:
    make: Callable[..., Any]  # from a Context and the settings
    settings: Mapping[str, Setting] = field(default_factory=dict)
    scaled: bool = True
    weighted: bool = True  # whether it takes sample weights; if not, `make` balances the classes
    keeps_points: bool = False


class Context(NamedTuple):
    seed: int
    balance: float
    counts: NDArray[np.int64]  # of each class, in the order of the labels
    features: int


def _mlp(context: Context, hidden: int, alpha: float) -> Any:
    return MLPClassifier(
        (hidden,), solver="lbfgs", alpha=alpha, max_iter=200, random_state=context.seed
    )


def _logistic(context: Context, c: float) -> Any:
    return LogisticRegression(C=c, max_iter=500)


def _svm(degree: int) -> Kind:
    def make(context: Context, c: float) -> Any:
        kernel = "poly" if degree > 1 else "linear"
        return SVC(C=c, kernel=kernel, degree=degree, gamma="auto", coef0=1)

    return Kind(make, {"c": Setting(1.0, 1e-6, 1e4)}, keeps_points=degree > 1)


def _tree(splits: int) -> Kind:
    def make(context: Context, min_leaf: int) -> Any:
        return DecisionTreeClassifier(
            max_leaf_nodes=splits + 1, min_samples_leaf=min_leaf, random_state=context.seed
        )

    return Kind(make, {"min_leaf": Setting(1, 1, 10_000)}, scaled=False)


def _forest(context: Context, trees: int, leaves: int) -> Any:
    return RandomForestClassifier(trees, max_leaf_nodes=leaves, random_state=context.seed)


def _bagged_trees(context: Context, trees: int, leaves: int) -> Any:
    tree = DecisionTreeClassifier(max_leaf_nodes=leaves)
    return BaggingClassifier(tree, trees, random_state=context.seed)


def _knn(default: int, **options: Any) -> Kind:
    def make(context: Context, k: int) -> Any:
        k = min(k, int(context.counts.sum()))
        return BalancedNeighbours(k, balance=context.balance, **options)

    return Kind(make, {"k": Setting(default, 1, MAX_NEIGHBOURS)}, weighted=False, keeps_points=True)


def _subspaces(member: Any, context: Context, members: int) -> Any:
    half = (context.features + 1) // 2
    return BaggingClassifier(
        member, members, max_features=half, bootstrap=False, random_state=context.seed
    )


def _subspace_discriminant(context: Context, members: int) -> Any:
    # A little shrinkage, because some features are exact functions of others.
    priors = context.counts ** (1 - context.balance)
    member = LinearDiscriminantAnalysis("lsqr", shrinkage=0.001, priors=priors / priors.sum())
    return _subspaces(member, context, members)


def _subspace_knn(context: Context, members: int) -> Any:
    return _subspaces(KNeighborsClassifier(1, algorithm="brute"), context, members)


_TREES = {"trees": Setting(30, 1, 256), "leaves": Setting(100, 2, MAX_NODES)}
_MEMBERS = {"members": Setting(30, 1, 256)}

CLASSIFIERS = {
    "mlp": Kind(_mlp, {"hidden": Setting(15, 1, 500), "alpha": Setting(1.0, 0, 1e6)}),
    "logistic": Kind(_logistic, {"c": Setting(1.0, 1e-6, 1e6)}),
    "svm-linear": _svm(1),
    "svm-quadratic": _svm(2),
    "svm-cubic": _svm(3),
    "tree-fine": _tree(100),
    "tree-medium": _tree(20),
    "tree-coarse": _tree(4),
    "knn-fine": _knn(1),
    "knn-medium": _knn(10),
    "knn-cosine": _knn(10, metric="cosine"),
    "knn-cubic": _knn(10, p=3),
    "knn-weighted": _knn(10, weights=inverse_square),
    "forest": Kind(_forest, _TREES, scaled=False),
    "bagged-trees": Kind(_bagged_trees, _TREES, scaled=False),
    "subspace-discriminant": Kind(_subspace_discriminant, _MEMBERS, weighted=False),
    "subspace-knn": Kind(_subspace_knn, _MEMBERS, weighted=False, keeps_points=True),
}

# A class weighs (1 / its share) to this power: 0 leaves the classes as they are, 1 evens them out.
_BALANCE = {"balance": Setting(0.5, 0, 1)}


class Learner:
    """A classifier as `--classifier` takes it, such as `mlp:hidden=30`, or the user's estimator."""

    def __init__(self, classifier: Any, seed: int) -> None:
        self._seed, self._own = seed, None
        if not isinstance(classifier, str):
            if not isinstance(classifier, BaseEstimator) or not is_classifier(classifier):
                raise UsageError(
                    f"{classifier!r:.60} is neither a classifier's name nor a classifier"
                )
            self._own, self.name = classifier, describe(classifier)
            return
        self._kind, pairs, words = option_syntax.split(classifier)
        if self._kind not in CLASSIFIERS:
            raise unknown("classifier", self._kind, [*CLASSIFIERS, "network"])
        known = {**CLASSIFIERS[self._kind].settings, **_BALANCE}
        self._options = option_syntax.resolve(
            self._kind, known, {**pairs, **dict.fromkeys(words, "")}
        )
        self.name, self._balance = classifier, float(self._options.pop("balance"))

    @property
    def is_users_own(self) -> bool:
        return self._own is not None

    def fit(self, x: NDArray[np.float64], labels: Sequence[str]) -> Any:
        with one_thread(), warnings.catch_warnings():
            warnings.simplefilter("ignore", ConvergenceWarning)  # the limit is a regulariser
            for harmless in _HARMLESS:
                warnings.filterwarnings("ignore", harmless)
            try:
                return (
                    self._fit(x, labels) if self._own is None else clone(self._own).fit(x, labels)
                )
            except ValueError as error:
                cause = " ".join(str(error).split())
                raise StethoError(f"{self.name} cannot be fitted to these clips: {cause}") from None

    def _fit(self, x: NDArray[np.float64], labels: Sequence[str]) -> Any:
        kind = CLASSIFIERS[self._kind]
        _, index, counts = np.unique(labels, return_inverse=True, return_counts=True)
        estimator = kind.make(
            Context(self._seed, self._balance, counts, x.shape[1]), **self._options
        )
        steps = [StandardScaler().fit(x)] if kind.scaled else []
        x = steps[0].transform(x) if steps else x
        if kind.keeps_points:  # on this grid, the device stores them without rounding
            x = np.rint(x * _POINT_STEPS) / _POINT_STEPS
        weights = counts[index] ** -self._balance
        estimator.fit(
            x, labels, **({"sample_weight": weights / weights.mean()} if kind.weighted else {})
        )
        for member in getattr(estimator, "estimators_", ()):
            if hasattr(member, "tree_"):
                _snap_leaves(member)
        return make_pipeline(*steps, estimator)


def describe(estimator: Any) -> str:
    return ", ".join(type(step).__name__ for step in pipelines.steps(estimator))


@contextmanager
def one_thread() -> Iterator[None]:
    """One thread adds in one order, so a result does not depend on the number of cores."""
    with _FITTING, _threads().limit(limits=1):
        yield


@cache
def _threads() -> Any:
    return ThreadpoolController()


def _snap_leaves(tree: Any) -> None:
    """Rounds a tree's class shares to 128ths that sum to one.

    scikit-learn's float sum over a forest is then exact, so even a tie falls as on the device.
    """
    steps = tree.tree_.value[:, 0, :] * _LEAF_STEPS
    whole = np.floor(steps)
    rank = np.argsort(np.argsort(whole - steps, axis=1, kind="stable"), axis=1)
    whole += rank < _LEAF_STEPS - whole.sum(axis=1, keepdims=True)
    tree.tree_.value[:, 0, :] = whole / _LEAF_STEPS
