"""A damaged ONNX file is refused in words, or gives a network that is safe to run."""

import copy

import numpy as np
import onnx
from onnx import helper, numpy_helper

from fuzz.mutations import damage, rounds
from onnx_networks import built, every_layer
from stethokit import StethoError
from stethokit.learning.importing.reading import OPERATORS, read_network
from stethokit_codegen.quantise.folding import with_outputs_twice
from stethokit_codegen.quantise.ranges import Calibration

MODEL = built(every_layer)
NUMBERS = [0, 1, -1, 2, 3, -3, 7, 12, 1009, 4097, 2**31, -(2**31), 2**63 - 1, -(2**63)]
KINDS = [*OPERATORS, "ConstantOfShape", "Range", "Tile", "Shape", "If", "Loop", "Constant", ""]
ATTRIBUTES = "axis axes dilations group hidden_size kernel_shape layout pads perm strides to value"


def edit(model, rng):
    """Changes one node, constant or dimension, so that the file still parses."""
    graph, numbers = model.graph, rng.choices(NUMBERS, k=rng.choice([0, 1, 1, 2, 3, 6]))
    node, tensor = rng.choice(graph.node), rng.choice(graph.initializer)
    names = ["", "x", *(t.name for t in graph.initializer), *(n.output[0] for n in graph.node)]
    match rng.randrange(8):
        case 0:
            node.op_type = rng.choice(KINDS)
        case 1:
            node.input[rng.randrange(len(node.input))] = rng.choice(names)
        case 2:
            node.input.append(rng.choice(names))
        case 3:
            name = rng.choice([a.name for a in node.attribute] * 6 + ATTRIBUTES.split())
            kept = [each for each in node.attribute if each.name != name]
            value = rng.choice([numbers or 0, rng.choice(NUMBERS), 0.5, "text"])
            node.ClearField("attribute")
            node.attribute.extend([*kept, helper.make_attribute(name, value)])
        case 4:
            tensor.CopyFrom(numpy_helper.from_array(np.array(numbers, np.int64), tensor.name))
        case 5:
            values = np.full(rng.choice([(), (1,), (7,), (7, 1)]), rng.choice([0, 1e-30, 1e30]))
            tensor.CopyFrom(numpy_helper.from_array(values.astype(np.float32), tensor.name))
        case 6:
            tensor.data_type = rng.randrange(26)
        case _:
            rng.choice(graph.input[0].type.tensor_type.shape.dim).dim_value = rng.choice(NUMBERS)


def is_imported(path):
    try:
        calibration = Calibration(with_outputs_twice(read_network(path, 78)))
        features = np.random.default_rng(0).integers(-2000, 2000, (20, 78))
        calibration.run(features / 256)
        network = calibration.lower(np.full(calibration.graph.output_size, 256.0))
    except StethoError:
        return False
    return network.run(features, network.start()).shape == (20, network.outputs)


def test_damaged_bytes(tmp_path):
    path, outcomes = tmp_path / "net.onnx", set()
    for rng in rounds(150):
        path.write_bytes(damage(MODEL.SerializeToString(), rng))
        outcomes.add(is_imported(path))
    assert outcomes == {False, True}


def test_edited_graphs(tmp_path):
    path, outcomes = tmp_path / "net.onnx", set()
    for rng in rounds(150):
        model = copy.deepcopy(MODEL)
        for _ in range(rng.choice([1, 1, 2, 4])):
            edit(model, rng)
        onnx.save(model, path)
        outcomes.add(is_imported(path))
    assert outcomes == {False, True}
