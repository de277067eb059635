"""What is read from ONNX computes what ONNX's own evaluator does, or is refused by name."""

from contextlib import suppress

import numpy as np
import onnx
import pytest
from onnx import helper
from onnx.reference import ReferenceEvaluator

from onnx_networks import END, Net, built, every_layer, logits, our_blocks, saved
from stethokit import StethoError
from stethokit.learning.importing.reading import read_network
from stethokit_codegen.quantise.ranges import Calibration

X = np.random.default_rng(0).standard_normal((40, 12))


def read(tmp_path, model):
    return read_network(saved(tmp_path / "net.onnx", model), 78)


def assert_same(graph, expected):
    assert Calibration(graph).run(X) == pytest.approx(expected, abs=1e-4)


def old_f_pad(n):
    """As the TorchScript exporter writes F.pad(x, (4, 0))."""
    zeros = n.op("ConstantOfShape", [4], value=onnx.numpy_helper.from_array(np.array([0])))
    pairs = n.op("Reshape", n.op("Concat", [4, 0], zeros, axis=0), [-1, 2])
    pairs = n.swap(n.op("Slice", pairs, [-1], [-END], [0], [-1]), 1, 0)
    pads = n.op("Cast", n.op("Reshape", pairs, [-1]), to=7)
    return n.conv(n.op("Pad", "x", pads, ""), 12, 2, 3, 2, pads=None)


def padded_once(n):
    """The inner layers then start from their biases, and not from zeros."""
    x = n.norm(n.op("Pad", "x", [0, 0, 8, 0, 0, 0], 0.5), 12)
    x = n.relu(n.conv(n.relu(n.conv(x, 12, 6, 3, pads=None)), 6, 6, 3, group=6, pads=None))
    return n.conv(x, 6, 2, 3, 2, pads=None)


def weight_norm(n):
    v = n.constant(n.random(2, 12, 3))
    weights = n.op("Mul", n.op("Div", v, n.op("ReduceL2", v, axes=[1, 2])), n.random(2, 1, 1))
    return n.op("Dropout", n.op("Conv", "x", weights, pads=[2, 0]))


def rows_of_frames(n):
    rows = n.op("Reshape", n.swap("x", 0, 2, 1), [-1, 12])
    y = n.op("Gemm", rows, n.random(3, 12), n.random(3), transB=1, alpha=0.5, beta=2.0)
    shape = n.op("Concat", n.size("x", 0), n.size("x", 2), [-1], axis=0)
    return n.swap(n.op("Reshape", n.norm(y, 3), shape), 0, 2, 1)


def two_grus(n):
    return n.swap(n.gru(n.gru(n.swap("x", 2, 0, 1), 12, 6), 6, 2), 1, 2, 0)


def two_heads(n):
    x = n.op("Concat", np.zeros((1, 12, 2)), "x", axis=2)
    x = n.op("Clip", n.conv(x, 12, 6, 3, pads=None), 0.0)
    return n.op("Concat", n.conv(x, 6, 1), n.op("Neg", n.conv(x, 6, 1, 2)), axis=1)


def chomp(n, end):
    return n.op("Slice", n.conv("x", 12, 2, 3, 3, pads=[6, 6]), [0], end, [2])


FORMS = {
    "every layer": every_layer,
    "our blocks": our_blocks,
    "F.pad": old_f_pad,
    "chomp": lambda n: chomp(n, [-6]),
    "crop to the input's length": lambda n: chomp(n, n.size("x", 2)),
    "padded once": padded_once,
    "weight norm": weight_norm,
    "rows of frames": rows_of_frames,
    "two GRUs": two_grus,
    "two heads": two_heads,
    "groups": lambda n: n.conv(n.conv("x", 12, 24, 2, group=12), 24, 4, 3, group=2),
    "a gain for each channel": lambda n: n.conv(n.relu(n.conv("x", 12, 12, group=12)), 12, 2),
    "norm after ReLU": lambda n: n.conv(n.norm(n.relu(n.conv("x", 12, 5)), 5), 5, 1, 3),
    "some features": lambda n: n.op("MatMul", n.random(2, 4), n.op("Slice", "x", [3], [7], [1])),
    "difference in time": lambda n: n.op(
        "Sub", "x", n.op("Slice", n.op("Pad", "x", [0, 0, 1, 0, 0, 0]), [0], [-1], [2])
    ),
    "moving mean": lambda n: n.op(
        "AveragePool", "x", kernel_shape=[4], pads=[3, 0], count_include_pad=1
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_it_computes_what_onnx_does(tmp_path, form):
    model = built(FORMS[form])
    assert_same(read(tmp_path, model), logits(model, X))


@pytest.mark.parametrize("shape", [(1, 12, 40), (3, 12, 12), (None, 12, None)], ids=str)
def test_any_batch_and_length_give_the_same_network(tmp_path, shape):
    graph = read(tmp_path, built(every_layer, shape=shape))
    assert_same(graph, logits(built(every_layer), X))


def test_a_length_that_the_exporter_fixed_after_a_gru(tmp_path):
    net = Net()
    y = net.swap(net.op("Reshape", net.gru(net.swap("x", 2, 0, 1), 12, 2), [40, -1, 2]), 1, 2, 0)
    model = net.model(y, ("batch", 2, 40))
    assert_same(read(tmp_path, model), logits(model, X))


def test_an_old_opset_that_lists_its_weights_as_inputs(tmp_path):
    net = Net(opset=9)
    x = net.conv(net.op("Pad", "x", pads=[0, 0, 2, 0, 0, 2]), 12, 2, 3, pads=None)
    model = net.model(net.op("Slice", x, starts=[0], ends=[-2], axes=[2]))
    expected = logits(built(lambda n: n.conv("x", 12, 2, 3)), X)
    model.graph.input.extend(helper.make_tensor_value_info(t.name, 1, t.dims) for t in net.tensors)
    assert_same(read(tmp_path, model), expected)


def test_the_layout_of_keras(tmp_path):
    net = Net(("batch", "time", 12))
    x = net.swap(net.op("Unsqueeze", net.op("Pad", "x", [0, 2, 0, 0, 0, 0]), [-3]), 0, 3, 1, 2)
    x = net.op("Squeeze", net.swap(net.op("Conv", x, net.random(5, 12, 1, 3)), 0, 2, 3, 1), [-3])
    model = net.model(net.linear(net.relu(x), 5, 2))
    expected = ReferenceEvaluator(model).run(None, {"x": X[None].astype(np.float32)})[0][0]
    assert_same(read(tmp_path, model), expected)


def test_batch_norm_biases_and_relu_take_no_layers_of_their_own(tmp_path):
    def make(n):
        x = n.relu(n.norm(n.conv(n.op("Mul", "x", n.random(12, 1)), 12, 6, 3), 6))
        return n.swap(n.linear(n.swap(n.norm(x, 6), 0, 2, 1), 6, 2), 0, 2, 1)

    nodes = read(tmp_path, built(make)).nodes
    assert [(type(node.stage).__name__, node.relu) for node in nodes] == [
        ("ConvolutionExpr", True),
        ("DenseExpr", False),
    ]


def attention(n):
    weights = n.op("Softmax", n.op("MatMul", n.swap("x", 0, 2, 1), "x"), name="bad")
    return n.op("MatMul", "x", weights)


def gru(**options):
    return lambda n: n.gru(n.swap("x", 2, 0, 1), 12, 2, name="bad", **options)


def bad(kind, *inputs, **attributes):
    return lambda n: n.op(kind, "x", *inputs, name="bad", **attributes)


def conv(*sizes, **attributes):
    return lambda n: n.conv("x", 12, *sizes, name="bad", **attributes)


REFUSED = [
    (conv(2, 5, pads=[2, 2]), r"looks ahead by 2 frames.*F.pad\(x, \(4, 0\)\)"),
    (conv(2, 3, pads=None, auto_pad="SAME_UPPER"), "looks ahead by 1 frame,"),
    (conv(2, 3, pads=None), "looks ahead by 2"),
    (bad("Slice", [1], [END], [2]), "looks ahead by 1"),
    (bad("Slice", [-1], [-END], [2], [-1]), "reverses frames"),
    (conv(2, 3, strides=[2]), "use dilation"),
    (conv(2, 3, 3000), "within 4,096 frames"),
    (conv(800), "limit is 768"),
    (conv(2, gain=np.nan), "not finite"),
    (
        lambda n: n.op("Conv", n.op("Unsqueeze", "x", [1]), n.random(2, 1, 3, 3), name="bad"),
        "2-D; use Conv1d",
    ),
    (attention, "attention is not supported; use causal convolutions"),
    (gru(direction="bidirectional"), "bidirectional=False"),
    (gru(linear_before_reset=0), "reset_after=True"),
    (gru(state=np.ones((1, 1, 2))), "first state is not zero"),
    (lambda n: n.gru(n.swap("x", 0, 2, 1), 12, 2, name="bad"), "batch_first"),
    (bad("Pad", [0, 0, 2, 0, 0, 0], mode="reflect"), "pad with zeros"),
    (bad("Reshape", [1, -1, 12]), "use transpose"),
    (bad("MatMul", np.ones((1009, 2))), "transpose before it"),
    (bad("Add", np.arange(1009.0)), "varies with time"),
    (bad("Mul", "x"), "use ReLU or a GRU"),
    (bad("Div", 0.0), "divides by zero"),
    (bad("Clip", 0.0, 6.0), "use ReLU"),
    (bad("ReduceMean", axes=[2]), "a logit for every frame"),
    (bad("Sigmoid"), "end it with the logits"),
    (bad("LayerNormalization", [1.0]), "use BatchNorm1d"),
    (bad("Dropout", 0.5, True), r"model.eval\(\)"),
    (bad("Relu", domain="custom"), "use causal Conv1d"),
    (lambda n: n.op("Add", "x", n.op("Expand", 1.0, [1 << 20] * 3, name="bad")), "too large"),
]


@pytest.mark.parametrize(("make", "advice"), REFUSED, ids=[advice for _, advice in REFUSED])
def test_a_refusal_names_the_node_and_what_to_do(tmp_path, make, advice):
    with pytest.raises(StethoError, match=rf"net.onnx: .*node 'bad' \(.*{advice}"):
        read(tmp_path, built(make))


@pytest.mark.parametrize(
    ("shape", "make", "cause"),
    [
        ((1, 79, "time"), our_blocks, r"input is \[1, 79, any\].*up to the 78"),
        ((1, 1, 12, "time"), our_blocks, r"must be \[batch, features, time\]"),
        ((1, 12, 40), lambda n: n.conv("x", 12, 2, 3, pads=[2, 2]), r"\[1, 2, 42\].*crop"),
    ],
)
def test_the_input_and_the_output_must_keep_the_contract(tmp_path, shape, make, cause):
    with pytest.raises(StethoError, match=cause):
        read(tmp_path, built(make, shape=shape))


def with_external_data(folder, **changes):
    folder.mkdir()
    path = folder / "net.onnx"
    onnx.save(built(our_blocks), path, save_as_external_data=True, location="w", size_threshold=0)
    model = onnx.load(path, load_external_data=False)
    for entry in model.graph.initializer[0].external_data:
        entry.value = changes.get(entry.key, entry.value)
    path.write_bytes(model.SerializeToString())
    return path


def test_external_data_beside_the_file_is_read(tmp_path):
    graph = read_network(with_external_data(tmp_path / "in"), 78)
    assert_same(graph, logits(built(our_blocks), X))


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"location": "../other/w"}, "outside the network's folder"),
        ({"location": "{folder}/other/w"}, "outside the network's folder"),
        ({"location": "link/w"}, "outside the network's folder"),
        ({"location": "gone"}, "is missing"),
        ({"length": "99999"}, "cut short"),
        ({"offset": "-1"}, "cut short"),
        ({"offset": "one"}, "no valid place"),
    ],
    ids=str,
)
def test_other_external_data_is_refused(tmp_path, changes, cause):
    with_external_data(tmp_path / "other")
    changes = {key: value.format(folder=tmp_path) for key, value in changes.items()}
    path = with_external_data(tmp_path / "in", **changes)
    if "link/w" in changes.values():
        with suppress(OSError):
            (path.parent / "link").symlink_to(tmp_path / "other")
        if not (path.parent / "link").is_symlink():  # Wine makes none, and does not say so
            pytest.skip("links are not allowed here")
    with pytest.raises(StethoError, match=cause):
        read_network(path, 78)


def calling(levels, calls):
    """Functions that each call the next so many times. The last is a ReLU."""
    model = built(lambda n: n.conv(n.op("f0", "x", domain="own"), 12, 2))
    model.opset_import.append(helper.make_opsetid("own", 1))
    for level in range(levels + 1):
        kind, domain = (f"f{level + 1}", "own") if level < levels else ("Relu", "")
        nodes = [
            helper.make_node(kind, [f"v{i}"], [f"v{i + 1}"], domain=domain) for i in range(calls)
        ]
        body = helper.make_function(
            "own", f"f{level}", ["v0"], [f"v{calls}"], nodes, model.opset_import
        )
        model.functions.append(body)
    return model


def test_functions_are_written_out_unless_they_multiply(tmp_path):
    expected = logits(built(lambda n: n.conv(n.relu("x"), 12, 2)), X)
    assert_same(read(tmp_path, calling(2, 1)), expected)
    with pytest.raises(StethoError, match="over 10,000 nodes"):
        read(tmp_path, calling(20, 10))


def test_a_file_of_another_kind_is_refused(tmp_path):
    (tmp_path / "net.pt").write_bytes(b"PK\3\4" + bytes(99))
    with pytest.raises(StethoError, match=r"not an ONNX file.*torch.onnx.export"):
        read_network(tmp_path / "net.pt", 78)
