"""From a network in ONNX to a stream model. `model` is the way in, and needs no ONNX to import."""
