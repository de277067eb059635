"""Adds recorded features for each family that has none yet: python tests/vectors/record.py

What is recorded stays as it is. Stored models depend on those exact numbers.

model-v1.json and vectors-v1.json are files of format version 1, kept for good. The vectors'
inputs, synthetic chest sounds and edge signals of up to 8 s, are also the inputs of families.json.

The models lung-v1 and heart-v1 are those that release 0.1.0 shipped. That release recorded
their NAME-vectors-v1.json and NAME-results-v1.json. A result is a row for the clip and one for each
window: label, reason, heart rate, start, end and Q15 scores.

The release that shipped lung-v2 and heart-v2 recorded their NAME-vectors-v2.json and
NAME-results-v2.json likewise. There a row for each event follows: name, start, end and confidence.

rules-v3.json has random weights, every rule of format version 3, and a breathing rate. It and
rules-vectors-v3.json are kept for good.

stream-v2.json, a stream model with random weights, and stream-vectors-v2.json are files of format
version 2, also kept for good. So is layers-v3.json, an imported network with every kind of layer,
with layers-vectors-v3.json.
"""

import json
from pathlib import Path

from stethokit import load_model
from stethokit.features.recipe import Recipe
from stethokit.features.registry import FAMILIES
from stethokit.model.vectors import load_vectors
from stethokit.runtimes.native import Native
from stethokit_codegen.program import Program

HERE = Path(__file__).parent

if __name__ == "__main__":
    vectors = load_vectors(HERE / "vectors-v1.json", load_model(HERE / "model-v1.json").program)
    path = HERE / "families.json"
    recorded = json.loads(path.read_text())
    for name in (n for n, f in FAMILIES.items() if n not in recorded and not f.refusal):
        host = Native(Program("model", 64000, Recipe.parse(name).calls))
        recorded[name] = {vector.name: host.run(vector.samples).features for vector in vectors}
    lines = [f"{json.dumps(name)}: {json.dumps(rows)}" for name, rows in sorted(recorded.items())]
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n")
