"""Files that would fill the memory are refused in one line."""

import json

import openpyxl
import pytest

from stethokit import StethoError, load_dataset, load_model
from stethokit.base import files


@pytest.mark.parametrize(
    ("name", "text", "problem"),
    [
        ("m.json", "[" + "{}," * 2_000_000 + "0]", "more lists, objects and texts than the limit"),
        ("m.json", "[" + "0," * 10_000_001 + "0]", "more values than the limit"),
        ("m.csv", "file,label\n" + "a,b\n" * 100_000, "more lines than the limit"),
        ("m.csv", "," * 3_000_001, "more cells than the limit"),
        ("m.csv", "a," * 20_000, "more columns than the limit"),
    ],
    ids=["objects", "values", "lines", "cells", "columns"],
)
def test_a_small_file_that_would_swell(tmp_path, name, text, problem):
    (tmp_path / name).write_text(text)
    with pytest.raises(StethoError, match=problem):
        (load_model if name.endswith("json") else load_dataset)(tmp_path / name)


def test_a_workbook_with_a_vast_merged_cell(tmp_path):
    book = openpyxl.Workbook()
    book.active.merged_cells.add("A1:XFD1048576")
    book.save(tmp_path / "m.xlsx")
    with pytest.raises(StethoError, match="more cells than the limit"):
        load_dataset(tmp_path / "m.xlsx")


def test_running_out_of_memory_names_the_file(tmp_path, monkeypatch):
    def exhausted(text):
        raise MemoryError

    (tmp_path / "m.json").write_text("{}")
    monkeypatch.setattr(json, "loads", exhausted)
    with pytest.raises(StethoError, match=r"m\.json: there is not enough memory"):
        load_model(tmp_path / "m.json")


def test_nothing_is_written_that_could_not_be_read_again(tmp_path):
    with pytest.raises(StethoError, match="larger than the limit of 1 MB"):
        files.write_document(tmp_path / "v.json", "vectors", 1, {"x": "0" * 2**20}, 2**20)
    assert not list(tmp_path.iterdir())
