"""Small ONNX networks with random weights, in the forms that exporters write."""

import numpy as np
import onnx
from onnx import helper, numpy_helper
from onnx.reference import ReferenceEvaluator

END = 2**63 - 1


class Net:
    """Each method adds nodes, and returns the name of their result. The input is "x"."""

    def __init__(self, shape=("batch", 12, "time"), opset=17, seed=0):
        self.shape, self.opset, self.rng = shape, opset, np.random.default_rng(seed)
        self.nodes, self.tensors = [], []

    def op(self, kind, *inputs, name=None, outputs=1, **attributes):
        """An input that is no name becomes a constant."""
        inputs = [each if isinstance(each, str) else self.constant(each) for each in inputs]
        name = name or f"{kind.lower()}{len(self.nodes)}"
        results = [f"{name}.{number}" for number in range(outputs)]
        self.nodes.append(helper.make_node(kind, inputs, results, name, **attributes))
        return results[0]

    def constant(self, values):
        values = np.asarray(values)
        values = values.astype(np.float32) if values.dtype.kind == "f" else values
        self.tensors.append(numpy_helper.from_array(values, f"tensor{len(self.tensors)}"))
        return self.tensors[-1].name

    def random(self, *shape, fan=1):
        return self.rng.standard_normal(shape) / np.sqrt(fan)

    def conv(self, x, inputs, outputs, length=1, dilation=1, group=1, gain=1, **more):
        """Padded on the left, unless `pads` says otherwise."""
        more = {"pads": [(length - 1) * dilation, 0]} | more
        more = {key: value for key, value in more.items() if value is not None}
        weights = self.random(outputs, inputs // group, length, fan=inputs // group * length)
        biases = self.random(outputs, fan=9)
        return self.op(
            "Conv", x, gain * weights, gain * biases, dilations=[dilation], group=group, **more
        )

    def relu(self, x):
        return self.op("Relu", x)

    def norm(self, x, channels):
        gains, variances = self.rng.uniform(0.5, 2, (2, channels))
        return self.op("BatchNormalization", x, gains, *self.random(2, channels), variances)

    def swap(self, x, *order):
        return self.op("Transpose", x, perm=order)

    def linear(self, x, inputs, outputs):
        product = self.op("MatMul", x, self.random(inputs, outputs, fan=inputs))
        return self.op("Add", self.random(outputs, fan=9), product)

    def size(self, x, axis):
        return self.op("Gather", self.op("Shape", x), [axis])

    def gru(self, x, inputs, units, state=None, **more):
        """Time first, in and out."""
        if state is None:
            shape = self.op("Concat", [1], self.size(x, 1), [units], axis=0)
            state = self.op("ConstantOfShape", shape)
        weights = self.random(1, 3 * units, inputs, fan=inputs)
        recurrent = self.random(1, 3 * units, units, fan=units)
        more = {"linear_before_reset": 1, "hidden_size": units, "outputs": 2} | more
        y = self.op(
            "GRU", x, weights, recurrent, self.random(1, 6 * units, fan=9), "", state, **more
        )
        return self.op("Squeeze", y, [1])

    def model(self, y, shape=None):
        x, y = (helper.make_tensor_value_info(n, 1, s) for n, s in (("x", self.shape), (y, shape)))
        graph = helper.make_graph(self.nodes, "net", [x], [y], self.tensors)
        return helper.make_model(graph, opset_imports=[helper.make_opsetid("", self.opset)])


def every_layer(net, inputs=12, sounds=2):
    x = net.op("Div", net.op("Sub", "x", net.random(inputs, 1)), net.rng.uniform(1, 3, (inputs, 1)))
    x = net.relu(net.conv(x, inputs, 7, 4, 3))
    x = net.op("Add", x, net.relu(net.conv(net.conv(x, 7, 7, 3, 2, group=7), 7, 7)))
    wide = net.relu(net.conv(net.norm(x, 7), 7, 7, 5, group=7))
    x = net.relu(net.op("Add", net.conv(x, 7, 9), net.conv(wide, 7, 9, 2)))
    x = net.swap(x, 2, 0, 1)
    x = net.op("Add", net.gru(x, 9, 5), net.linear(x, 9, 5))
    return net.swap(net.linear(x, 5, sounds), 1, 2, 0)


def our_blocks(net):
    x = net.relu(net.norm(net.conv("x", 12, 8), 8))
    for dilation in 1, 2:
        x = net.op("Add", net.relu(net.conv(net.conv(x, 8, 8, 3, dilation, group=8), 8, 8)), x)
    return net.conv(x, 8, 2)


def built(make, **options):
    net = Net(**options)
    return net.model(make(net))


def saved(path, model):
    onnx.save(model, path)
    return path


def logits(model, features):
    """By ONNX's own evaluator. Frames x channels, in and out."""
    return ReferenceEvaluator(model).run(None, {"x": features.T[None].astype(np.float32)})[0][0].T
