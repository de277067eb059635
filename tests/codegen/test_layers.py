"""A layer that could overflow or read out of bounds cannot be built."""

import ast
from functools import reduce

import numpy as np
import pytest

import builds
from stethokit import StethoError
from stethokit_codegen.interpreters import IntegerCInterpreter
from stethokit_codegen.layers import Classifier
from stethokit_codegen.layers.chain import layers_from_json, run_layers
from stethokit_codegen.sources import c_kernels
from support import ROOT, need_tool

SCALE = {"kind": "scale", "offsets": [0, 0], "gains": [1, 1], "shifts": [0, 0]}
DENSE = {"kind": "dense", "weights": [[1, 0], [0, 1]], "biases": [0, 0], "drop": 0, "shift": 0}
DENSE |= {"low": -100, "high": 100}
SOFTMAX = {"kind": "softmax", "members": 1, "bits": 0}
TREES = {"kind": "trees", "roots": [0], "features": [1], "thresholds": [7]}
TREES |= {"children": [[-1, -2]], "leaves": [[32768, 0], [0, 32768]]}
BOOSTED = TREES | {"kind": "boosted_trees", "roots": [0, -1, 0], "ends": [1, 3], "leaves": [8, -4]}
BOOSTED |= {"biases": [0, 4], "shift": 2}
CURVES = {"kind": "curves", "columns": [0, 1], "firsts": [0, 2], "lasts": [1, 2]}
CURVES |= {"xs": [0, 10, 0], "ys": [100, 0, 7]}
SHARES = {"kind": "shares", "logs": 0, "bits": 0}
AVERAGE = {"kind": "average", "weights": [3, 1]}
SWAP = {"kind": "pick", "columns": [1, 0]}


def branches(*members):
    return {"kind": "branches", "members": [{"layers": layers} for layers in members]}


def run(layers, rows):
    return run_layers(layers_from_json(layers), np.array(rows)).tolist()


def test_the_layers_of_version_2_on_worked_examples():
    assert run([BOOSTED], [[0, 7], [0, 8]]) == [[2, 5], [-1, 2]]
    assert run([CURVES], [[-5, 0], [3, 1], [11, 2]]) == [[100, 7], [70, 7], [0, 7]]
    assert run([SHARES], [[1, 3, 0, 1], [0, 0, 0, 0], [5, 5, 1, 2]]) == [
        [8192, 24576],
        [16384, 16384],
        [16384, 16385],
    ]
    assert run([branches([TREES], [SWAP, TREES]), AVERAGE], [[9, 0]]) == [[24576, 8192]]
    win, sixth = 2**20, 2**20 // 6  # a margin of one adds a sixth
    standings = {"kind": "standings", "classes": 2, "one": 50}
    assert run([standings], [[50], [-50]]) == [[win + sixth, -sixth], [-sixth, win + sixth]]
    duels = [[round(32768 * a / (a + b)) for a, b in ((4, 3), (4, 1), (3, 1))]]
    (coupled,) = run([{"kind": "coupling", "classes": 3}], duels)
    assert coupled == pytest.approx([16384, 12288, 4096], abs=8)


def test_a_classifier_has_the_version_of_its_newest_layer():
    assert Classifier.from_json([SCALE, DENSE, SOFTMAX], 2).format_version == 1
    assert Classifier.from_json([branches([SCALE]), SOFTMAX], 2).format_version == 2
    assert Classifier.from_json([BOOSTED, SOFTMAX], 2).format_version == 2


def test_hand_worked_examples():
    network = Classifier.from_json([SCALE, DENSE, SOFTMAX], 2)
    assert network.scores([[3, 3], [5, 3], [500, -500]]).tolist() == [
        [16384, 16384],
        [26214, 6553],
        [32768, 0],
    ]
    assert Classifier.from_json([TREES], 2).scores([[0, 7], [0, 8]]).argmax(axis=1).tolist() == [
        0,
        1,
    ]


def test_a_leaf_that_is_certain_takes_no_row():
    stored = TREES | {"roots": [0, -3], "leaves": [[0, 32768], [8192, 24576], [32768, 0]]}
    ((_, tables, _),) = Classifier.from_json([stored], 2).calls()
    assert tables["roots"].tolist() == [0, -1]
    assert tables["children"].tolist() == [[-2, -3]]
    assert tables["leaves"].tolist() == [[8192, 24576]]


@pytest.mark.parametrize(
    ("layers", "problem"),
    [
        ([TREES | {"features": [2]}], "feature that is not there"),
        ([TREES | {"children": [[0, -1]]}], "after its parent"),
        ([TREES | {"children": [[-3, -1]]}], "node is missing"),
        ([TREES | {"roots": [1]}], "node is missing"),
        ([TREES | {"thresholds": [1.5]}], "whole numbers"),
        ([TREES | {"leaves": [[1], [1, 2]]}], "whole numbers"),
        ([SCALE, DENSE | {"drop": "0); evil("}, SOFTMAX], "whole numbers"),
        ([SCALE, DENSE | {"shift": 32}, SOFTMAX], "0..30"),
        ([SCALE, DENSE | {"biases": [2**31 - 1, 0]}, SOFTMAX], "overflows"),
        ([SCALE, DENSE | {"weights": [[1], [1]]}, SOFTMAX], "shape"),
        ([DENSE, SOFTMAX], "16 bits"),
        ([SCALE | {"gains": [1]}, SOFTMAX], "2 values"),
        ([SCALE, DENSE], "no class scores"),
        ([{"kind": "exec"}], "unknown kind"),
        ([BOOSTED | {"leaves": [2**30, 0]}, SOFTMAX], "overflows"),
        ([BOOSTED | {"biases": [2**29, 0], "shift": 0}, SOFTMAX], "overflows"),
        ([BOOSTED | {"leaves": [1]}, SOFTMAX], "node is missing"),
        ([BOOSTED | {"ends": [1, 4]}, SOFTMAX], "one output"),
        ([BOOSTED | {"children": [[0, -1]]}, SOFTMAX], "after its parent"),
        ([CURVES | {"xs": [0, 0, 0]}, SOFTMAX], "must rise"),
        ([CURVES | {"lasts": [1, 3]}, SOFTMAX], "knot is missing"),
        ([CURVES | {"columns": [0, 2]}, SOFTMAX], "not there"),
        ([SWAP | {"columns": [2]}, SOFTMAX], "not there"),
        ([SWAP | {"columns": [0]}, SHARES], "a weight and a rank"),
        ([AVERAGE], "must be scores"),
        ([TREES, AVERAGE | {"weights": [0]}], "must total"),
        ([TREES, AVERAGE | {"weights": [32768, 1]}], "must total"),
        ([TREES, AVERAGE | {"weights": [1, 1, 1]}], "for each class"),
        ([{"kind": "coupling", "classes": 3}], "3 probabilities"),
        ([{"kind": "standings", "classes": 3, "one": 1}, SOFTMAX], "3 decisions"),
        ([branches([TREES], [DENSE]), AVERAGE], "16 bits"),
        ([branches([TREES], []), AVERAGE], "1 to 64 layers"),
        ([branches(), AVERAGE], "1 to 256 members"),
        ([reduce(lambda inner, _: branches([inner]), range(5), TREES), SOFTMAX], "at most 4 deep"),
    ],
)
def test_unsafe_layers_are_refused(layers, problem):
    with pytest.raises(StethoError, match=problem):
        Classifier.from_json(layers, 2)


def test_codegen_never_imports_the_host_and_reaches_m2cgen_through_one_module():
    importers = set()
    for path in (ROOT / "codegen").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            names = [alias.name for alias in node.names] if isinstance(node, ast.Import) else []
            names += [node.module] if isinstance(node, ast.ImportFrom) and not node.level else []
            tops = {name.partition(".")[0] for name in names}
            assert "stethokit" not in tops
            if "m2cgen" in tops:
                importers.add(path.name)
    assert importers == {"m2c.py"}


def test_a_reentrant_classifier_keeps_an_svms_scratch_space_on_the_stack(tmp_path):
    svm = {"kind": "support_vectors", "vectors": [[1, 0], [0, 1]], "ends": [1, 2], "biases": [0]}
    svm |= {"coefficients": [[1], [-1]], "degree": 0, "gain": 1, "shift": 0, "offset": 0}
    classifier = Classifier.from_json([SCALE, svm | {"out_shift": 0}, SOFTMAX], 2)
    code = IntegerCInterpreter(reentrant=True).print(classifier)
    assert "static int" not in code
    kernels = c_kernels(f"layers/{name}" for name in classifier.kernels)
    (tmp_path / "score.c").write_text(kernels + code)
    builds.run(need_tool("cc"), "-std=c99", "-pedantic-errors", "-c", "score.c", cwd=tmp_path)
