"""The commands that rebuild the shipped models, on a part of their data and in a few steps."""

import shutil

import pytest
from click.testing import CliRunner

import stethokit
from stethokit.datasets.published import sprsound
from stethokit.shipped.__main__ import rebuild
from support import real_data

pytest.importorskip("jax")


def rebuilt(name, data, effort):
    """Its card. All else about it is as the shipped model has it."""
    with pytest.warns(stethokit.StethoWarning, match="will do worse on other stethoscopes"):
        ran = CliRunner().invoke(
            rebuild,
            [name, str(data), "-o", str(data / "model.json"), "--effort", str(effort)],
            catch_exceptions=False,
        )
    assert ran.exit_code == 0, ran.output
    model, shipped = stethokit.load_model(data / "model.json"), stethokit.load_model(name)
    for each in ("labels", "features", "window"):
        assert getattr(model, each) == getattr(shipped, each)
    assert model.method.checks == shipped.method.checks
    assert model.method.weight_bytes == shipped.method.weight_bytes
    assert model.training["card"].keys() <= shipped.training["card"].keys()
    return {title: figure["value"] for title, figure in model.training["card"].items()}


def test_lung_from_sprsound_alone(tmp_path):
    found = sprsound.recordings(real_data("sprsound"))
    abnormal = {r.patient: r for r in found if r.annotation in ("CAS", "DAS")}
    normal = {r.patient: r for r in found if r.annotation == "Normal" and r.events}
    for recording in [*abnormal.values()][:40] + [*normal.values()][:40]:
        shutil.copy(recording.path, tmp_path)
        shutil.copy(real_data("sprsound/train_json") / f"{recording.path.stem}.json", tmp_path)
    card = rebuilt("lung", tmp_path, 0.02)
    assert card["SPRSound: AUC of cut-out events"] > 0.75
    assert card["SPRSound: refused"] < 0.1


def test_heart_and_its_chest_check_from_two_data_sets(tmp_path):
    folder, part = real_data("circor/training_data"), tmp_path / "circor"
    part.mkdir()
    for patient in sorted(folder.glob("*.txt"))[::20]:
        for path in [patient, *folder.glob(f"{patient.stem}_*")]:
            shutil.copy(path, part)
    for kind in (path for path in real_data("not-chest").iterdir() if path.is_dir()):
        (tmp_path / "not-chest" / kind.name).mkdir(parents=True)
        for path in sorted(kind.iterdir())[:3]:
            shutil.copy(path, tmp_path / "not-chest" / kind.name)
    card = rebuilt("heart", tmp_path, 0.03)
    assert card["CirCor: S1 and S2 within 60 ms, F1"] > 0.75
    assert card["CirCor: heart rate within 5 a minute"] > 0.6
    assert card["not a chest: refused"] > 0.7


def test_a_folder_of_something_else_is_named(tmp_path):
    ran = CliRunner().invoke(rebuild, ["lung", str(tmp_path), "-o", str(tmp_path / "model.json")])
    assert (ran.exit_code, "is not SPRSound, and has no folder sprsound" in ran.output) == (1, True)
