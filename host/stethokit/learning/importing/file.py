"""Opens an ONNX file, which may come from anyone, within fixed limits."""

import math
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import onnx
from google.protobuf.message import DecodeError  # type: ignore[import-untyped]

from ...base.errors import StethoError
from ...base.files import read_bytes, reason

MAX_BYTES = 64 << 20  # of the file, and again of its external data
MAX_NODES = 10_000  # with each call of a function written out
MAX_TENSOR = 1 << 22  # numbers
_MAX_PARTS = 50 * MAX_NODES  # attributes, shapes and the like
_MAX_CALL_DEPTH = 32


def read_onnx(path: Path) -> onnx.ModelProto:
    """With its external data read in, and no weights listed among its inputs."""
    if path.exists() and not path.is_file():
        raise StethoError(f"{path}: not a file")
    data = read_bytes(path, MAX_BYTES)
    try:
        model = _parsed(data)
        _require_few_nodes(model)
        room = MAX_BYTES
        for tensor in within(model, onnx.TensorProto):
            if min(tensor.dims, default=0) < 0 or _size(tensor) > MAX_TENSOR:
                raise StethoError(
                    f"the tensor {tensor.name!r:.80} is over the limit of {MAX_TENSOR:,} numbers"
                )
            if tensor.data_location == onnx.TensorProto.EXTERNAL:
                room -= _read_external(tensor, path.parent, room)
    except StethoError as error:
        raise StethoError(f"{path}: {error}") from None
    weights = {tensor.name for tensor in model.graph.initializer}
    inputs = [value for value in model.graph.input if value.name not in weights]
    model.graph.ClearField("input")
    model.graph.input.extend(inputs)
    return model


def within(message: Any, kind: type) -> Iterator[Any]:
    """Every part of that kind, at any depth."""
    for field, value in message.ListFields():
        if field.message_type is not None:
            for part in [value] if hasattr(value, "ListFields") else value:
                if isinstance(part, kind):
                    yield part
                if not isinstance(part, onnx.TensorProto):
                    yield from within(part, kind)


def _parsed(data: bytes) -> onnx.ModelProto:
    try:
        model: onnx.ModelProto = onnx.ModelProto.FromString(data)
    except DecodeError:
        model = onnx.ModelProto()
    if not model.graph.node:
        is_checkpoint = data.startswith((b"PK", b"\x80", b"\x89HDF"))
        advice = "; export it first, as with torch.onnx.export or tf2onnx" if is_checkpoint else ""
        raise StethoError(f"not an ONNX file, or a damaged one{advice}")
    return model


def _size(tensor: onnx.TensorProto) -> int:
    """An empty axis counts as one, so that it cannot hide a huge one."""
    return math.prod(max(size, 1) for size in tensor.dims) if len(tensor.dims) <= 32 else 1 << 62


def _require_few_nodes(model: onnx.ModelProto) -> None:
    """Counts no further than the limits, as functions that call each other can multiply nodes."""
    functions = {(f.domain, f.name, f.overload): f for f in model.functions[:MAX_NODES]}
    waiting: list[tuple[Any, int]] = [(model, 0)]
    nodes = parts = 0
    while waiting:
        body, depth = waiting.pop()
        for part in within(body, object):
            is_node = isinstance(part, onnx.NodeProto)
            nodes, parts = nodes + is_node, parts + 1
            if nodes > MAX_NODES or parts > _MAX_PARTS or depth > _MAX_CALL_DEPTH:
                raise StethoError(
                    f"it has over {MAX_NODES:,} nodes, or is too intricate; if a loop over time "
                    "was unrolled, use nn.GRU in its place"
                )
            if is_node and (function := functions.get((part.domain, part.op_type, part.overload))):
                if any(each.HasField("g") or each.graphs for each in part.attribute):
                    raise StethoError("it passes a graph to a function, which is not supported")
                waiting.append((function, depth + 1))


def _read_external(tensor: onnx.TensorProto, folder: Path, room: int) -> int:
    """Moves the data into the tensor, and returns its size."""
    entries = {entry.key: entry.value for entry in tensor.external_data}
    location = entries.get("location", "")
    where = f"the external data of the tensor {tensor.name!r:.80}, {location!r:.200},"
    try:
        path = Path(os.path.realpath(folder / location))  # with any links followed
        if os.path.isabs(location) or not path.is_relative_to(os.path.realpath(folder)):
            raise StethoError(f"{where} is outside the network's folder; keep it beside the file")
        if not path.is_file():
            raise StethoError(f"{where} is missing; keep it beside the file")
        size, offset = path.stat().st_size, int(entries.get("offset", 0))
        length = int(entries.get("length", size - offset))
        if min(offset, length) < 0 or offset + length > size:
            raise StethoError(f"{where} is cut short")
        if length > room:
            raise StethoError(f"{where} is over the limit of {MAX_BYTES >> 20} MB in all")
        with open(path, "rb") as file:
            file.seek(offset)
            tensor.raw_data = file.read(length)
    except OSError as error:
        raise StethoError(f"{where} cannot be read: {reason(error)}") from None
    except (TypeError, ValueError):
        raise StethoError(f"{where} has no valid place") from None
    tensor.data_location = onnx.TensorProto.DEFAULT
    del tensor.external_data[:]
    return length
