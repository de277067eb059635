"""The integer model: layers that match the kernels of the same names under device/."""

from .average import Average
from .base import FEATURE_LIMIT, FEATURE_ONE, MAX_FEATURES, SCORE_ONE, Ints, Layer
from .boosted_trees import BoostedTrees
from .branches import Branches
from .classifier import Classifier
from .coupling import Coupling
from .curves import Curves
from .dense import Dense
from .neighbours import Neighbours
from .one_vs_one import OneVsOne
from .pick import Pick
from .scale import Scale
from .shares import Shares
from .softmax import Softmax
from .support_vectors import SupportVectors
from .trees import Trees
from .vote import Vote

__all__ = [
    "FEATURE_LIMIT",
    "FEATURE_ONE",
    "MAX_FEATURES",
    "SCORE_ONE",
    "Average",
    "BoostedTrees",
    "Branches",
    "Classifier",
    "Coupling",
    "Curves",
    "Dense",
    "Ints",
    "Layer",
    "Neighbours",
    "OneVsOne",
    "Pick",
    "Scale",
    "Shares",
    "Softmax",
    "SupportVectors",
    "Trees",
    "Vote",
]
