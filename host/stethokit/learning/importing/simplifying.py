"""Has ONNX Script's optimiser work out all that does not depend on the sound.

With the input's shape fixed, that takes in the exporters' shape arithmetic, and weight norm.
"""

import math
from collections.abc import Collection

import onnx
import onnx_ir as ir
from onnxscript import optimizer

from .file import MAX_TENSOR, within

# Each takes a time and a memory that the sizes of its inputs and its output bound.
_FOLDED = frozenset(
    """Abs Add And Cast CastLike Ceil Clip Concat Constant ConstantOfShape Div Equal Exp Expand
    Flatten Floor Gather Gemm Greater GreaterOrEqual Identity If Less LessOrEqual Log MatMul Max Min
    Mod Mul Neg Not Or Pad Pow Range Reciprocal ReduceL2 ReduceMean ReduceProd ReduceSum Relu
    Reshape Shape Sigmoid Size Slice Softmax Softplus Sqrt Squeeze Sub Tanh Tile Transpose Unsqueeze
    Where""".split()
)
_MOST_WORK = 1 << 26  # numbers that folding may read and write
_SET_ASIDE = "stethokit.unknown"  # a domain whose nodes the optimiser leaves alone


def simplified(proto: onnx.ModelProto, shape: tuple[int, ...], known: Collection[str]) -> ir.Graph:
    """For an input of that shape. Only operators that are `known`, or safe to fold, are touched."""
    model = ir.from_proto(_without_shapes(proto))
    optimizer.inline(model)
    model.functions.clear()
    model.opset_imports.setdefault("", model.opset_imports.get("ai.onnx", 1))
    model.opset_imports.pop(_SET_ASIDE, None)
    graph = model.graph
    for node in ir.traversal.RecursiveGraphIterator(graph):
        if node.domain or not (node.op_type in known or node.op_type in _FOLDED):
            node.domain = _SET_ASIDE
    graph.inputs[0].shape = ir.Shape(shape)

    work = 0.0

    def should_fold(node: ir.Node) -> bool:
        nonlocal work
        if node.op_type not in _FOLDED or len(node.outputs) != 1:
            return False
        sizes = [_size(value) for value in (*node.inputs, *node.outputs) if value is not None]
        if max(sizes) > MAX_TENSOR:
            return False
        work += sum(sizes)
        return work <= _MOST_WORK

    optimizer.fold_constants(
        model, onnx_shape_inference=True, output_size_limit=MAX_TENSOR, should_fold=should_fold
    )
    optimizer.remove_unused_nodes(model)
    return graph


def _without_shapes(proto: onnx.ModelProto) -> onnx.ModelProto:
    """A copy in which every node has a name. Shapes are inferred anew, as the file's could lie."""
    copy = onnx.ModelProto()
    copy.CopyFrom(proto)
    for body in (*within(copy, onnx.GraphProto), *copy.functions):
        del body.value_info[:]
    for value in within(copy, onnx.ValueInfoProto):
        value.type.tensor_type.ClearField("shape")
    for node in within(copy, onnx.NodeProto):
        node.name = node.name or "".join(node.output[:1])
    return copy


def _size(value: ir.Value) -> float:
    shape = value.shape if value.const_value is None else ir.Shape(value.const_value.shape.numpy())
    is_text = value.dtype == ir.DataType.STRING  # each of which can be of any length
    if shape is None or not shape.is_static() or is_text:
        return math.inf
    return math.prod(max(abs(size), 1) for size in shape.numpy())
