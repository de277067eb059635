"""Reads a causal network from ONNX into our nodes of m2cgen's AST."""

import logging
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import onnx
import onnx_ir as ir

from stethokit_codegen.nodes import GraphExpr
from stethokit_codegen.quantise.folding import folded
from stethokit_codegen.stream.network import MAX_LAYERS

from ...base.console import printable
from ...base.errors import StethoError
from . import layers, layouts
from .arguments import Arguments
from .file import read_onnx
from .refusals import attention_in, name_of, unsupported
from .signals import Builder, Role, Signal
from .simplifying import simplified

OPERATORS: dict[str, Callable[[Arguments], Signal]] = {
    "Add": layers.add,
    "AveragePool": layers.average_pool,
    "BatchNormalization": layers.batch_norm,
    "Cast": layouts.cast,
    "Clip": layers.clip,
    "Concat": layouts.concat,
    "Conv": layers.convolution,
    "Div": layers.multiply,
    "Dropout": layouts.dropout,
    "Expand": layouts.expand,
    "Flatten": layouts.flatten,
    "Gather": layouts.gather,
    "Gemm": layers.gemm,
    "GRU": layers.gru,
    "Identity": layouts.identity,
    "MatMul": layers.matrix_product,
    "Max": layers.clip,
    "Mul": layers.multiply,
    "Neg": layers.negate,
    "Pad": layouts.pad,
    "Relu": layers.relu,
    "Reshape": layouts.reshape,
    "Slice": layouts.slice_,
    "Squeeze": layouts.squeeze,
    "Sub": layers.add,
    "Sum": layers.add,
    "Transpose": layouts.transpose,
    "Unsqueeze": layouts.unsqueeze,
}

_FRAMES = 1009  # stands for a time axis of any length: a prime, which no other axis is likely to be
_LONGEST_AXIS = 1 << 24
_CONTRACT = (Role.BATCH, Role.CHANNELS, Role.TIME)
_KERAS = (Role.BATCH, Role.TIME, Role.CHANNELS)
_Layout: TypeAlias = tuple[tuple[Role, ...], tuple[int, ...]]  # the role and the size of each axis


def read_network(path: Path, features: int) -> GraphExpr:
    """From up to that many features, to a logit for each sound."""
    proto, refusals = read_onnx(path), []
    try:
        for roles, shape in _inputs_to_try(proto, features):
            try:
                with _reading():
                    return _read(simplified(proto, shape, OPERATORS), roles, shape)
            except StethoError as error:
                refusals.append(error)
        raise refusals[0]
    except StethoError as error:
        raise StethoError(f"{path}: {error}") from None


def _inputs_to_try(proto: onnx.ModelProto, features: int) -> list[_Layout]:
    """In our order or Keras's, the likelier first."""
    inputs, outputs = proto.graph.input, proto.graph.output
    if len(inputs) != 1 or len(outputs) != 1:
        raise StethoError(
            f"it has {len(inputs)} inputs and {len(outputs)} outputs; export it with the frames as "
            "its one input and the logits as its one output, and no recurrent state"
        )
    sizes = _declared(inputs[0])
    # After a GRU, PyTorch's new exporter may fix the length, although the input says it is free.
    lengths = [_FRAMES, *(size for size in _declared(outputs[0])[:3] if size and size > 1)]
    orders = (_KERAS, _CONTRACT) if proto.producer_name == "tf2onnx" else (_CONTRACT, _KERAS)
    tries: list[_Layout] = []
    for roles in orders if len(sizes) == 3 else ():
        given = dict(zip(roles, sizes, strict=True))
        fixed, channels = given[Role.TIME], given[Role.CHANNELS]
        if channels and channels <= features and fixed != 1:
            for frames in [fixed] if fixed else lengths:
                size = {Role.BATCH: sizes[0] or 1, Role.CHANNELS: channels, Role.TIME: frames}
                tries.append((roles, tuple(size[role] for role in roles)))
    if not tries:
        shape = ", ".join(str(size or "any") for size in sizes[:8])
        raise StethoError(
            f"its input is [{shape}], and must be [batch, features, time], with a fixed number of "
            f"features up to the {features} of these frames, and more than one frame"
        )
    return tries


def _declared(value: onnx.ValueInfoProto) -> list[int | None]:
    """Its shape, with None for an axis of any length."""
    dims = value.type.tensor_type.shape.dim
    return [dim.dim_value if 0 < dim.dim_value <= _LONGEST_AXIS else None for dim in dims]


@contextmanager
def _reading(name: str = "") -> Iterator[None]:
    """Whatever a malformed graph makes NumPy or the optimiser raise is reported as damage."""
    where, logger = f"{name}: " if name else "", logging.root.manager
    level = logger.disable
    logging.disable(logging.CRITICAL)
    try:
        with warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
            yield
    except StethoError as error:
        raise StethoError(f"{where}{error}") from None
    except Exception as error:
        raise StethoError(f"{where}not valid ONNX ({printable(error)[:200]})") from None
    finally:
        logging.disable(level)


def _read(graph: ir.Graph, roles: tuple[Role, ...], shape: tuple[int, ...]) -> GraphExpr:
    if refusal := attention_in(graph):
        raise StethoError(refusal)
    size = dict(zip(roles, shape, strict=True))
    axes = tuple((role,) if size[role] > 1 else () for role in roles)
    frames = Signal(0, axes, size[Role.BATCH], np.zeros(size[Role.CHANNELS]), size[Role.TIME])
    signals, builder = {graph.inputs[0]: frames}, Builder(frames.length)
    for node in graph:
        if node.op_type != "Constant":
            builder.name = name_of(node)
            with _reading(builder.name):
                signals[node.outputs[0]] = _read_node(node, signals, builder)

    logits = signals.get(graph.outputs[0])
    if logits is None:
        raise StethoError("its output does not come from the frames")
    if logits.length != frames.length or len(logits.axes) not in (2, 3):
        raise StethoError(
            f"its output is {list(logits.shape)} for an input of {list(shape)}, and must be "
            "[batch, sounds, time]; crop what padding adds from the end, as in x[..., :-n]"
        )
    if any(len(roles) > 1 for roles in logits.axes if Role.CHANNELS in roles):
        raise StethoError("its output mixes sounds and frames, and must be [batch, sounds, time]")
    builder.scale(builder.delay(logits))  # so that the last node is the output
    network = folded(GraphExpr(frames.channels, builder.nodes))
    if len(network.nodes) >= MAX_LAYERS:
        raise StethoError(f"it has {len(network.nodes)} layers, and must have under {MAX_LAYERS}")
    return network


def _read_node(node: ir.Node, signals: dict[ir.Value, Signal], builder: Builder) -> Signal:
    if node.domain or node.op_type not in OPERATORS:
        raise StethoError(unsupported(node.op_type))
    if any(value.uses() or value.is_graph_output() for value in node.outputs[1:]):
        raise StethoError("only its first output may be used; of a GRU, use that of every frame")
    inputs = [None if v is None else signals.get(v) or _constant(v) for v in node.inputs]
    if not any(isinstance(each, Signal) for each in inputs):
        raise StethoError("it makes a constant that is too large, or is not valid")
    attributes = {name: attribute.value for name, attribute in node.attributes.items()}
    return OPERATORS[node.op_type](Arguments(node.op_type, inputs, attributes, builder))


def _constant(value: ir.Value) -> Any:
    if value.const_value is None:
        raise ValueError(f"nothing gives its input {value.name!r}")
    return value.const_value.numpy()
