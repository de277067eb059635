"""Every classifier gives the same bits on every runtime, and `verify` notices when not."""

import shutil
from dataclasses import replace

import numpy as np
import pytest

import stethokit
from builds import sanitised
from stethokit.audio.synthesis import standard_signals
from stethokit.board.emulator import connect_emulator
from stethokit.board.installation import Installation, slot_sources
from stethokit.learning.window.classifiers import CLASSIFIERS
from stethokit.model.window.rules import Rules
from stethokit.runtimes.board import OnBoard
from stethokit_codegen import sources
from stethokit_codegen.layers import Layer
from support import FAST_RUNTIMES, VECTORS, altered, assert_bit_equal, exported, need, sound

# Between them, these have every kind of layer that the others have.
QUICK = ("mlp", "svm-cubic", "knn-cosine", "knn-cubic", "knn-weighted", "forest")
NAMES = [pytest.param(n, marks=() if n in QUICK else pytest.mark.slow) for n in CLASSIFIERS]


@pytest.fixture(scope="module", params=NAMES)
def trained(request, manifest):
    with pytest.warns(stethokit.StethoWarning, match="noise"):  # so short, a breath is steady
        model = stethokit.train(manifest, "hjorth,time:mav+wl", request.param, window=0.1, folds=0)
    return altered(model, rules=Rules())  # without the gate, edge signals reach the classifier


@pytest.mark.parametrize("runtime", FAST_RUNTIMES)
def test_classifiers(trained, runtime):
    with exported(runtime, trained.program) as runner:
        assert_bit_equal(runner, trained.program, standard_signals(trained.window_samples))


def test_every_kind_of_layer_of_version_1_on_a_32_bit_interpreter(manifest):
    """Without the gate, so that the edge signals reach the classifier and saturate it."""
    need("pico")
    names = ["mlp", "forest:trees=3", "svm-cubic", "knn-cubic", "knn-cosine", "knn-weighted"]
    models = [stethokit.train(manifest, "msld-a:d=1", n, window=0.5, folds=0) for n in names]
    programs = [replace(m.program, name=f"m{i}", gate=0) for i, m in enumerate(models)]
    kinds = {layer.kernel for program in programs for layer in program.classifier.layers}
    assert kinds == {kind.kernel for kind in Layer.__subclasses__() if kind.since == 1}
    signals = standard_signals(800)
    chosen = {name: signals[name] for name in ("synthetic wheeze", "full scale, alternating")}
    with connect_emulator() as link:
        board = Installation(link)
        slot = board.stage(board.compile(slot_sources(programs)))
        for program in programs:
            assert_bit_equal(
                OnBoard(link, f"{slot}.model_{program.name}", program), program, chosen
            )


@pytest.mark.sanitisers
def test_classifiers_under_sanitisers(trained):
    with sanitised(trained.program) as runner:
        assert_bit_equal(runner, trained.program, standard_signals(trained.window_samples))


@pytest.mark.parametrize("runtime", FAST_RUNTIMES)
@pytest.mark.parametrize("end", [511, 512, 3001])
def test_an_export_pools_a_long_clip_as_the_host_does(model, runtime, end):
    model = altered(model, rules=replace(model.method.rules, focus=1 if end % 2 else -1))
    parts = [sound("wheeze"), np.zeros(4000, np.int16), sound("crackle"), sound("normal")[:end]]
    samples = np.concatenate(parts)
    expected = model.classify(samples)
    with exported(runtime, model.program) as runner:
        outcome = runner.run(samples)
    assert [score / 32768 for score in outcome.scores] == list(expected.scores.values())
    assert model.labels[outcome.label] == expected.label


@pytest.mark.parametrize("runtime", FAST_RUNTIMES)
@pytest.mark.parametrize(
    ("model", "vectors", "count"),
    [("model-v1.json", "vectors-v1.json", 14), ("stream-v2.json", "stream-vectors-v2.json", 12)],
)
def test_files_of_each_format_version_still_replay(runtime, model, vectors, count):
    need(runtime)
    result = stethokit.verify(VECTORS / model, vectors=VECTORS / vectors, runtime=runtime)
    assert (result.vectors, result.mismatches) == (count, ())


@pytest.mark.parametrize(
    ("runtime", "file", "right", "wrong", "stage", "where"),
    [
        (
            "native",
            "c/core/normalise.h",
            "(1 << (SK_GAIN_BITS - 1)) -",
            "8000 -",
            "normalised samples",
            "sample ",
        ),
        (
            "cortex-m0plus",
            "c/core/lag_sums.h",
            "2 * unit",
            "2 * unit + 1",
            "features",
            "msld-a.d1.activity",
        ),
        ("cortex-m4", "c/layers/softmax.h", "* SK_Q15_ONE /", "* 32700 /", "scores", "crackle"),
        (
            "micropython",
            "micropython/core/normalise.py",
            "(1 << (_GAIN_BITS - 1)) -",
            "8000 -",
            "normalised samples",
            "sample ",
        ),
        (
            "micropython",
            "micropython/features/time_domain.py",
            "// n - q15",
            "// n",
            "features",
            "time.log",
        ),
    ],
)
def test_a_broken_kernel_is_caught(
    model_file, stetho, tmp_path, monkeypatch, runtime, file, right, wrong, stage, where
):
    need(runtime)
    monkeypatch.setattr(sources, "DEVICE", shutil.copytree(sources.DEVICE, tmp_path / "device"))
    text = (sources.DEVICE / file).read_text()
    assert right in text
    (sources.DEVICE / file).write_text(text.replace(right, wrong))
    ran = stetho("verify", model_file, "--runtime", runtime)
    assert ran.status == 1
    assert "FAILED" in ran.out
    assert ran.err.startswith(f"error: synthetic crackle: first difference in {stage}, {where}")
