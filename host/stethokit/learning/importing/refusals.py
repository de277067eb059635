"""What to use in place of the operators that a stream cannot compute."""

import re

import onnx_ir as ir

_SCOPES = "pkg.torch.onnx.name_scopes"
_CAUSAL = "use causal convolutions or a GRU"
_ADVICE = {
    "Attention MultiHeadAttention": f"attention is not supported; {_CAUSAL}",
    "LSTM RNN": "use a GRU",
    "Loop Scan If": "loops and branches are not supported; for a recurrent layer, use a GRU",
    "Sigmoid Softmax LogSoftmax": "use ReLU within the network, and end it with the logits",
    "Celu Elu Erf Exp Gelu HardSigmoid HardSwish LeakyRelu Mish PRelu Selu Softplus Softsign Swish "
    "Tanh": "use ReLU",
    "GroupNormalization InstanceNormalization LayerNormalization LpNormalization RMSNormalization "
    "MeanVarianceNormalization": "use BatchNorm1d, whose statistics are fixed",
    "GlobalAveragePool GlobalMaxPool ReduceL2 ReduceLogSumExp ReduceMax ReduceMean ReduceSum": (
        "give a logit for every frame, as the model takes their mean itself, and normalise with "
        "BatchNorm1d or by constants"
    ),
    "ConvTranspose LpPool MaxPool Resize Upsample": "keep every frame, and use dilation",
    "ConvInteger DequantizeLinear DynamicQuantizeLinear MatMulInteger QLinearConv QLinearMatMul "
    "QuantizeLinear": "export the network in floating point, as the import quantises it",
    "DFT STFT": "start the network from stethokit.frames",
    "Einsum": "use Linear",
    "Split": "use slices",
}


def unsupported(operator: str) -> str:
    advice = next((text for names, text in _ADVICE.items() if operator in names.split()), None)
    known = "use causal Conv1d, Linear, BatchNorm1d, ReLU, sums and GRU"
    return f"a stream cannot compute it; {advice or known}"


def attention_in(graph: ir.Graph) -> str | None:
    """The refusal, if it has any. Its reshapes come first, and would be refused less helpfully."""
    products = [
        node
        for node in graph
        if node.op_type in ("MatMul", "Einsum")
        and sum(v is not None and v.const_value is None for v in node.inputs) > 1
    ]
    weighings = [node for node in graph if node.op_type == "Softmax"]
    nodes = [node for node in graph if node.op_type.endswith("Attention")][:1]
    if products and weighings:
        nodes += [products[0], weighings[0], *products[1:2]]
    if not nodes:
        return None
    return f"{', '.join(map(name_of, nodes))}: attention is not supported; {_CAUSAL}"


def name_of(node: ir.Node) -> str:
    """With its module, where PyTorch's new exporter has left that out of the name."""
    scopes = re.findall(r"'([\w.]{1,80})'", node.metadata_props.get(_SCOPES, "")[:2000])
    module = f" in {scopes[-2]}" if len(scopes) > 1 else ""
    operator = repr(node.op_type[:60])[1:-1]
    return f"node {str(node.name)[:120]!r} ({operator}{module})"
