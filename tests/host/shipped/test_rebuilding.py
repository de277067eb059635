"""The command that rebuilds the shipped models, on samples of the data sets in their layouts."""

import shutil
import warnings

import pytest
from click.testing import CliRunner

import stethokit
from stethokit.datasets.published import sprsound
from stethokit.recipes import heart, sources
from stethokit.recipes.building import fold_of
from stethokit.shipped.__main__ import rebuild
from support import real_data, sound, write


def run(name, data, *options):
    arguments = [name, str(data), "-o", str(data / "model.json"), *map(str, options)]
    return CliRunner().invoke(rebuild, arguments, catch_exceptions=False)


def rebuilt(name, data, effort):
    """Its record of training. Its shape and rules are the shipped model's."""
    with pytest.warns(stethokit.StethoWarning, match="may do worse on other stethoscopes"):
        ran = run(name, data, "--effort", effort, "--allow-missing", "--seed", 3)
    assert ran.exit_code == 0, ran.output
    model, shipped = stethokit.load_model(data / "model.json"), stethokit.load_model(name)
    for each in ("labels", "features", "window"):
        assert getattr(model, each) == getattr(shipped, each)
    assert model.method.checks == shipped.method.checks
    assert model.method.weight_bytes == shipped.method.weight_bytes
    assert (model.training["seed"], "jax" in model.training["versions"]) == (3, True)
    card = {title: figure["value"] for title, figure in model.training["card"].items()}
    return card, model.training["recipe"]


def lay_out_hf_lung(folder):
    for day in range(1, 7):
        stem = folder / "train" / f"steth_2019060{day}_09_30_00"
        write(stem.with_suffix(".wav"), sound("wheeze" if day % 2 else "normal", 16000, day), 4000)
        lines = ["I 00:00:00.500 00:00:01.500", *["Wheeze 00:00:02.000 00:00:03.000"] * (day % 2)]
        stem.with_name(f"{stem.name}_label.txt").write_text("\n".join(lines))


def test_lung_from_its_four_data_sets_as_they_are_published(tmp_path):
    pytest.importorskip("jax")
    found = sprsound.recordings(real_data("sprsound"))
    abnormal = {r.patient: r for r in found if r.annotation in ("CAS", "DAS")}
    normal = {r.patient: r for r in found if r.annotation == "Normal" and r.events}
    folder = tmp_path / "SPRSound-main"
    folder.mkdir()
    for recording in [*abnormal.values()][:25] + [*normal.values()][:25]:
        shutil.copy(recording.path, folder)
        shutil.copy(real_data("sprsound/train_json") / f"{recording.path.stem}.json", folder)
    shutil.copytree(real_data("as-published/icbhi"), tmp_path / "ICBHI")
    (tmp_path / "jwyy9np4gv-3" / "Audio Files").mkdir(parents=True)
    for path in sorted(real_data("kauh").glob("BP10*.flac")):
        shutil.copy(path, tmp_path / "jwyy9np4gv-3" / "Audio Files")
    lay_out_hf_lung(tmp_path / "HF_Lung_V1")

    card, recipe = rebuilt("lung", tmp_path, 0.02)
    assert card["SPRSound: AUC of cut-out events"] > 0.7
    assert card["SPRSound: specificity"] == pytest.approx(0.9, abs=0.1)
    assert {"SPRSound, set aside: AUC", "ICBHI, left out: refused", "HF_Lung: AUC"} <= card.keys()
    counts = {name: each["recordings"] for name, each in recipe["sets"].items()}
    assert counts == {"SPRSound": 50, "KAUH": 4, "ICBHI": 7, "HF_Lung": 6}
    assert recipe["missing"] == ["not a chest", "CirCor", "PhysioNet"]


def lay_out_other_sounds(root):
    """As ESC-50 and the Free Spoken Digit Dataset are published."""
    esc, rows = root / "ESC-50-master", ["filename,fold,target,category,esc10,src_file,take"]
    (esc / "audio").mkdir(parents=True)
    (esc / "meta").mkdir()
    for kind in sorted(real_data("not-chest").iterdir())[:6]:
        for path in sorted(kind.glob("*.flac"))[:3]:
            shutil.copy(path, esc / "audio")
            licensed = kind.name != "baby-cry"
            rows.append(f"{path.stem}.wav,1,0,{kind.name},{licensed},{path.stem.split('-')[1]},A")
    (esc / "meta" / "esc50.csv").write_text("\n".join(rows))
    speech = stethokit.load_audio(real_data("not-chest/speech/2-12.flac"))
    for digit in range(10):
        path = root / "free-spoken-digit-dataset" / "recordings" / f"{digit}_theo_0.wav"
        write(path, speech[3000 * digit :][:3000])


def test_heart_and_its_chest_check_from_data_sets_as_they_are_published(tmp_path):
    pytest.importorskip("jax")
    folder, part = real_data("circor/training_data"), tmp_path / "circor"
    part.mkdir()
    for patient in sorted(folder.glob("*.txt"))[::16]:
        for path in [patient, *folder.glob(f"{patient.stem}_*")]:
            shutil.copy(path, part)
    lay_out_other_sounds(tmp_path)

    card, recipe = rebuilt("heart", tmp_path, 0.025)
    assert card["CirCor: S1 and S2 within 60 ms, F1"] > 0.7
    assert card["not a chest: refused"] > 0.5
    assert recipe["sets"]["not a chest"]["recordings"] == 5 * 3 + 1


def test_each_recorder_of_physionet_is_trained_on_as_many_murmurs_as_normals(tmp_path):
    (tmp_path / "challenge-2016").symlink_to(real_data("physionet2016"))
    (tmp_path / "circor").symlink_to(real_data("as-published/circor"))
    sets = sources.read_sets(tmp_path, ("CirCor", "PhysioNet"), allow_missing=False)
    assert [each.source for each in sets["PhysioNet"]] == ["PhysioNet a"] * 100

    timed = sources.SOURCES["PhysioNet"].read(real_data("physionet2016-timed"), "PhysioNet")
    for physionet, labelled in ((sets["PhysioNet"], ""), (list(timed), "ac")):
        shares = {}
        for recordings, share, draw in heart.RECIPE.strata(sets | {"PhysioNet": physionet}):
            if recordings and share and recordings[0].label:
                sign = (
                    1 if recordings[0].label == "murmur" or draw.keywords.get("add_murmur") else -1
                )
                shares[recordings[0].source] = shares.get(recordings[0].source, 0) + sign * share
        shares.pop("CirCor", None)
        assert shares == pytest.approx({f"PhysioNet {part}": 0 for part in labelled})


def test_a_missing_data_set_stops_it(tmp_path):
    pytest.importorskip("jax")
    ran = run("lung", tmp_path)
    assert (ran.exit_code, "is not SPRSound, and has no folder sprsound" in ran.output) == (1, True)

    found = sprsound.recordings(real_data("as-published/sprsound"))
    first = next(each.path for each in found if each.label == "normal")
    (tmp_path / "sprsound").mkdir()
    for path in real_data("as-published/sprsound").rglob(f"{first.stem}.*"):
        shutil.copy(path, tmp_path / "sprsound")
    ran = run("lung", tmp_path)
    assert (ran.exit_code, "has no folder kauh, icbhi, hf_lung" in ran.output) == (1, True)
    assert "--allow-missing" in ran.output
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        assert "too few patients" in run("lung", tmp_path, "--allow-missing").output


def test_the_patients_that_are_set_aside_stay_the_same():
    assert [fold_of(name) for name in ("41054218", "icbhi-150", "kauh-101")] == [1, 0, 1]
