"""The built distribution works away from the checkout."""

import os
import shutil
import site
import subprocess
import sys
import zipfile
from functools import partial

import pytest

from support import FAMILIES, ROOT, VECTORS, desktop_board, need

pytestmark = pytest.mark.install


def install(folder, **variables):
    """Runs `stetho` from a wheel built from the sdist, with this environment's dependencies."""
    ignore = shutil.ignore_patterns(".*", "build", "*.so", "*.egg-info", "__pycache__")
    source = shutil.copytree(ROOT, folder / "source", ignore=ignore)
    tools = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])
    environment = os.environ | {"PATH": tools} | variables

    def python(*arguments):
        command = [sys.executable, *map(str, arguments)]
        done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    python("-m", "build", "-n", "-o", folder, source)
    shutil.rmtree(source)
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        wheel.extractall(folder / "site")
    # -S leaves out the .pth file through which an editable install would find the checkout.
    environment["PYTHONPATH"] = os.pathsep.join([str(folder / "site"), *site.getsitepackages()])
    return partial(python, "-S", "-m", "stethokit")


def requires_zig(folder):
    lines = next(folder.glob("site/*.dist-info/METADATA")).read_text("utf-8").splitlines()
    return any(line.startswith("Requires-Dist: ziglang") and "extra" not in line for line in lines)


def test_the_main_job_from_a_wheel(manifest, recording, tmp_path):
    need("cortex-m0plus")
    installed = install(tmp_path)
    assert not requires_zig(tmp_path)
    installed(
        "train", manifest, "--features", "msld-a,time", "--classifier", "mlp", "-o", "own.json"
    )
    for target in ("c", "micropython"):
        assert "flash" in installed("export", "own.json", "--target", target, "-o", target)
    for runtime in ("native", "cortex-m0plus"):
        assert "Bit-equal" in installed("verify", "own.json", recording, "--runtime", runtime)
    with desktop_board(tmp_path / "board") as port:
        assert "self-test passed" in installed("flash", "own.json", "--port", port)
        assert "wheeze" in installed(
            "classify", "own.json", recording, "--runtime", "board", "--port", port
        )


def test_without_a_compiler_zig_builds_the_same_bits(stetho, recording, tmp_path):
    pytest.importorskip("ziglang")
    installed = install(tmp_path, PATH="", CC="")
    assert requires_zig(tmp_path)
    features = ["features", recording, "--features", ",".join(FAMILIES), "--format", "json"]
    assert installed(*features) == stetho(*features).out
    vectors = VECTORS / "heart-vectors-v1.json"
    said = installed("verify", "heart-v1", "--vectors", vectors)
    assert "Bit-equal" in said
    assert "built with zig" in said
