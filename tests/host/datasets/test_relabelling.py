from pathlib import Path

import pytest

from stethokit import StethoError, StethoWarning
from stethokit.datasets import Clip, Dataset
from stethokit.datasets.published import sprsound

LABELS = ["Normal", "Fine Crackle", "Coarse Crackle", "Stridor"]
FINE = Dataset("fine", [Clip(Path("a.wav"), label) for label in LABELS], coarser=sprsound.COARSER)


def test_merge_rename_and_drop():
    mapping = {"fine crackle": "crackle", "Coarse Crackle": "crackle", "Stridor": None}
    assert FINE.relabel(mapping | {"Rhonchi": "wheeze"}).labels == ["Normal", "crackle", "crackle"]
    with pytest.raises(StethoError, match="did you mean 'Stridor'"):
        FINE.relabel({"Stridr": "wheeze"})
    with pytest.raises(StethoError, match="drops every clip"):
        FINE.relabel(dict.fromkeys(LABELS))


def test_coarser_labels_only_when_the_model_calls_for_them():
    assert FINE.for_model([*LABELS, "wheeze"]).labels == LABELS
    with pytest.warns(StethoWarning, match="Stridor as wheeze"):
        coarse = FINE.for_model(["both", "crackle", "normal", "wheeze"])
    assert coarse.labels == ["normal", "crackle", "crackle", "wheeze"]
    with pytest.raises(StethoError, match=r"does not know: Stridor; .*--relabel"):
        FINE.for_model(["crackle", "normal"])


def test_the_option(stetho, model_file, manifest):
    def evaluate(*rules):
        options = [f"--relabel={rule}" for rule in rules]
        return stetho("evaluate", model_file, manifest, "--format", "csv", *options)

    counts = {
        row["class"]: row["clips"] for row in evaluate("crackle, wheeze=wheeze", "normal=").csv
    }
    assert counts == {"crackle": "0", "normal": "0", "wheeze": "24"}
    assert evaluate("crackle").failed_with("expected OLD[,OLD...]=NEW", 2)
    assert evaluate("crackle=a", "crackle=b").failed_with("two new names", 2)
