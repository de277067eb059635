import shutil
from pathlib import Path

import numpy as np
import pytest

from stethokit.features.plot import Plot
from stethokit.features.recipe import Recipe
from support import sound, write

PNG = b"\x89PNG"


def test_by_scale_draws_each_classs_median(tmp_path):
    recipe = Recipe.parse("msld-a:d=1-3:mobility,time:rms")
    values = np.array([[1, 2, 3, 9], [3, 4, 5, 9], [8, 9, 10, 9], [7, 6, 5, 9]], float)
    curves, boxes = Plot(tmp_path / "a.png", recipe, "scale").draw(values, list("aaab")).axes
    assert (curves.get_title(), boxes.get_title()) == ("msld-a.mobility", "time.rms")
    assert [line.get_ydata().tolist() for line in curves.lines] == [[3, 4, 5], [7, 6, 5]]
    by_class = Plot(tmp_path / "a.png", recipe, "class").draw(values, list("aaab")).axes
    assert [axes.get_title() for axes in by_class] == recipe.columns


def test_classes_come_from_a_manifest_or_from_folders(stetho, manifest, tmp_path):
    options = ["--features", "hjorth:mobility", "--format", "csv", "--plot"]
    ran = stetho("features", manifest, *options, tmp_path / "a.png")
    assert (ran.status, ran.csv[0]["label"]) == (0, Path(ran.csv[0]["file"]).parent.name)
    assert stetho("features", *(row["file"] for row in ran.csv), *options, tmp_path / "b.png").csv
    assert (tmp_path / "a.png").read_bytes() == (tmp_path / "b.png").read_bytes()


def test_a_bare_plot_leaves_the_recording_after_it_alone(stetho, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    recording = write(tmp_path / "_$x^$" / "a.wav", sound())
    before = recording.read_bytes()
    for arguments in (["--plot", recording], [recording, "--plot"]):
        ran = stetho("features", "--features", "hjorth:activity", *arguments)
        assert (ran.status, ran.err) == (0, "")
        assert (tmp_path / "features.png").read_bytes().startswith(PNG)
        (tmp_path / "features.png").unlink()
    assert recording.read_bytes() == before


@pytest.mark.parametrize(
    ("arguments", "problem"),
    [
        (["--plot", "sound.png"], "is a recording"),
        (["--plot", "notes.txt"], "must end in .png"),
        (["--by", "class"], "--by goes with --plot"),
        (["--plot", "--by", "class", "--features", "gld:s=1-20"], "100 plots"),
    ],
)
def test_bad_requests(stetho, recording, tmp_path, monkeypatch, arguments, problem):
    monkeypatch.chdir(tmp_path)
    shutil.copy(recording, "sound.png")
    assert stetho("features", recording, *arguments).failed_with(problem, 2)
