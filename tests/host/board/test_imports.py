"""Only the commands that reach a board import the serial stack."""

import subprocess
import sys

import pytest

SCRIPT = """
import sys
import stethokit.live.listening, stethokit.live.recording
from stethokit.cli import run
data, sound = sys.argv[1:]
assert run(["train", data, "--features", "hjorth", "--classifier", "logistic", "-o", "m.json"]) == 0
assert run(["classify", "m.json", sound]) == run(["evaluate", "m.json", data]) == 0
assert run(["export", "m.json", "--target", "micropython", "-o", "out"]) == 0
print("imported:", sorted({"serial", "mpremote", "rp2040py"} & sys.modules.keys()))
"""


@pytest.mark.slow
def test_training_classifying_and_exporting_do_without_it(manifest, recording, tmp_path):
    command = [sys.executable, "-c", SCRIPT, manifest, recording]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8")
    assert done.stdout.splitlines()[-1:] == ["imported: []"], done.stderr
