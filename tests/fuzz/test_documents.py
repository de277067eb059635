"""Model and vector files: damage is refused, and an edit that is let in is harmless."""

import ast
import re
from dataclasses import replace

import pytest

import stethokit
from builds import sanitised
from fuzz.mutations import CODE, Outcomes, damage, edit, rounds, sealed, unsealed
from stethokit import load_model
from stethokit.audio.synthesis import edge_signals
from stethokit.deploy.equivalence import compare
from stethokit.deploy.selftest import with_checks
from stethokit.model.vectors import load_vectors, save_vectors
from stethokit.runtimes.native import Native
from stethokit_codegen.export import c_library, micropython_package
from support import FAMILIES, VECTORS, assert_bit_equal, sound, vector_of

CLASSIFIERS = ["mlp:hidden=4", "svm-quadratic", "tree-coarse", "knn-weighted", "bagged-trees"]
KEPT = ["stream-v2", "ensemble-v2", "layers-v3"]
C_TEXT = re.compile(r'"(?:\\.|[^"\\\n])*"|/\*.*?\*/', re.DOTALL)  # strings and comments


@pytest.fixture(scope="module", params=[*range(len(CLASSIFIERS)), *KEPT], ids=[*CLASSIFIERS, *KEPT])
def document(request, manifest, tmp_path_factory):
    """Between them, every family and every kind of layer."""
    if request.param in KEPT:
        return unsealed(VECTORS / f"{request.param}.json") | {"training": {}}
    features = FAMILIES[request.param :: len(CLASSIFIERS)]
    model = stethokit.train(manifest, features, CLASSIFIERS[request.param], folds=0)
    replace(model, training={}).save(path := tmp_path_factory.mktemp("fuzz") / "m.json")
    return unsealed(path)


def edited_models(document, count, path, outcomes):
    """Those that load."""
    for rng in rounds(count):
        most = "stream" if "stream" in document else "classifier"
        part = rng.choice(
            ["features" if "features" in document else "classifier", most, most, None]
        )
        changed = document | edit({part: document[part]}, rng) if part else edit(document, rng)
        path.write_bytes(sealed(changed))
        model = None
        with outcomes.attempt():
            model = load_model(path)
        if model:
            yield model


def test_damage_is_refused_or_changes_nothing(model, model_file, tmp_path):
    outcomes = Outcomes()
    for rng in rounds(300):
        (tmp_path / "m.json").write_bytes(damage(model_file.read_bytes(), rng))
        with outcomes.attempt():
            assert load_model(tmp_path / "m.json").body() == model.body()
    assert outcomes.mixed


def exports_without_evil_code(model):
    """Whether that text is in the export at all: as a string or a comment."""
    program = with_checks(model.program)
    files = c_library(program) | micropython_package(program)
    files = {name: text for name, text in files.items() if "evil" in text}
    for name, text in files.items():
        if name.endswith(".py"):
            nodes = ast.walk(ast.parse(text))
            assert "evil" not in [node.id for node in nodes if isinstance(node, ast.Name)]
        elif name.endswith((".c", ".h", ".ino")):
            assert "evil" not in C_TEXT.sub("", text)
    return bool(files)


def test_what_loads_exports_and_no_text_becomes_code(document, tmp_path):
    outcomes = Outcomes()
    for model in edited_models(document, 80, tmp_path / "m.json", outcomes):
        exports_without_evil_code(model)
    assert outcomes.mixed


def test_a_label_that_looks_like_code_stays_text(document, tmp_path):
    """Random edits seldom put such text where it is printed."""
    labels = [CODE.replace("\n", " "), *document["labels"][1:]]
    (tmp_path / "m.json").write_bytes(sealed(document | {"labels": labels}))
    assert exports_without_evil_code(load_model(tmp_path / "m.json"))


def test_what_loads_runs_clean_under_sanitisers(document, tmp_path):
    models = edited_models(document, 10**6, tmp_path / "m.json", Outcomes())
    for _, model in zip(rounds(2), models, strict=False):
        signals = edge_signals(model.window_samples) | {
            "crackle": sound()[: model.window_samples],
            "wheeze": sound("wheeze")[: model.window_samples],
        }
        with sanitised(model.program) as runner:
            assert_bit_equal(runner, model.program, signals)


def test_an_edited_record_of_training_is_shown_or_refused(model_file, stetho, tmp_path):
    document, statuses = unsealed(model_file), set()
    for rng in rounds(100):
        changed = document | {"training": edit(document["training"], rng)}
        (tmp_path / "m.json").write_bytes(sealed(changed))
        statuses.add(stetho("info", tmp_path / "m.json").status)
    assert statuses == {0, 1}


@pytest.mark.parametrize("version", [1, 2])
def test_vector_files(model, tmp_path, version):
    program = (model if version == 1 else load_model(VECTORS / "stream-v2.json")).program
    path, outcomes, host = tmp_path / "v.json", Outcomes(), Native(program)
    save_vectors(path, program, [vector_of(program, "a", x) for x in (sound(), 0 * sound())])
    assert unsealed(path)["version"] == version
    data, document = path.read_bytes(), unsealed(path)
    for rng in rounds(400):
        changed = document | edit({"vectors": document["vectors"]}, rng)
        path.write_bytes(
            rng.choice([damage(data, rng), sealed(edit(document, rng)), sealed(changed)])
        )
        with outcomes.attempt():
            for vector in load_vectors(path, program):
                str(compare(program, vector, host))
    assert outcomes.mixed
