"""The library: keeping recordings, and saving them for the commands."""

import base64
import shutil

import numpy as np
import pytest

from stethokit import load_dataset
from support import sound, write
from web.browsing import PHONE, read_csv

FULL_DISK = """
const put = IDBObjectStore.prototype.put;
IDBObjectStore.prototype.put = function (value, key) {
    if (window.full && this.name === "sounds") throw new DOMException("", "QuotaExceededError");
    return put.call(this, value, key);
};
"""
OWN_FOLDER = """
window.showDirectoryPicker = () => navigator.storage.getDirectory();
window.failToWrite = () => {
    FileSystemFileHandle.prototype.createWritable = () => Promise.reject("the disk is full");
};
window.readBack = async () => {
    const [root, files] = [await showDirectoryPicker(), {}];
    for await (const [name, folder] of root) {
        for await (const file of folder.values()) {
            const bytes = await (await file.getFile()).arrayBuffer();
            files[file.name] = new Uint8Array(bytes).toBase64();
        }
        await root.removeEntry(name, { recursive: true });
    }
    return files;
};
"""


@pytest.fixture
def files(tmp_path):
    """Three sounds, named as CirCor names them."""
    names = ["7_AV", "7_MV", "12_TV"]
    return [
        write(tmp_path / f"{name}.wav", sound("murmur", 24000, seed=seed))
        for seed, name in enumerate(names)
    ]


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def open_all(tab, files):
    tab.drop(*files)
    tab.wait_for("library-summary", f"{len(files)} recordings")


def test_many_files_are_stepped_through_labelled_and_survive_a_reload(browse, files, tmp_path):
    (tmp_path / "bad.wav").write_text("no sound")
    tab = browse()
    tab.drop(*files, tmp_path / "bad.wav")
    tab.wait_for("notice", "Cannot open bad.wav")
    tab.choose("7_AV.wav")
    for path, label in zip(files, ["murmur", "normal", "other"], strict=True):
        tab.wait_for("title", path.name)
        tab.describe(label=label)
        tab.press("PageDown")
    assert tab.text("place") == "3 of 3"
    tab.describe(patient='Zoë "Z", ward 3', site="PV")
    before = tab.show_library()
    tab.reload()
    assert tab.show_library() == before
    assert [list(row.values()) for row in tab.save(tmp_path / "saved").rows] == [
        ["7_AV.wav", "murmur", "7", "AV", "file"],
        ["7_MV.wav", "normal", "7", "MV", "file"],
        ["12_TV.wav", "other", 'Zoë "Z", ward 3', "PV", "file"],
    ]
    tab.choose("Delete 7_MV.wav")
    tab.wait_for("library-summary", "2 recordings")
    tab.reload()
    assert tab.show_library() == [before[0], before[2]]


def test_exported_results_are_those_of_the_command_line(browse, models, files, tmp_path):
    tab = browse()
    open_all(tab, files)
    tab.choose("window")
    rows = read_csv(tab.download("export-results", tmp_path))
    for row, path in zip(rows, files, strict=True):
        said = models["window"].classify(path).as_row(True)
        expected = {"file": path.name, **{key: str(cell or "") for key, cell in said.items()}}
        assert expected.items() <= row.items()


def test_a_saved_library_opens_again_as_it_was(browse, files, tmp_path):
    tab = browse()
    open_all(tab, files)
    tab.choose("7_MV.wav")
    tab.wait_for("title", "7_MV.wav")
    tab.describe(label="=1+1", patient="Zoë, 2", name="../CON")
    tab.press("ArrowDown", "c")
    first = tab.save(tmp_path / "first")
    assert (first.rows[1]["file"], first.rows[1]["label"]) == ("recording-CON.wav", "'=1+1")
    (stored,) = tmp_path.glob("*.zip")
    deflated = tmp_path / "again.zip"
    shutil.make_archive(deflated.with_suffix(""), "zip", tmp_path, "first")
    for archive in (deflated, stored):
        tab = browse()
        tab.drop(archive)
        tab.wait_for("library-summary", "3 recordings")
    tab.drop(stored)
    tab.wait_for("notice", "had 3 of these already")
    second = tab.save(tmp_path / "second")
    assert sorted(map(str, second.rows)) == sorted(map(str, first.rows))
    assert (second.marks(), second.model_labelled()) == (first.marks(1), first.model_labelled(1))


def test_a_dropped_folder_is_read_to_any_depth_with_its_manifest(browse, served, files, tmp_path):
    (tmp_path / "ward/deep").mkdir(parents=True)
    shutil.copy(files[0], tmp_path / "ward/deep/a.wav")
    (tmp_path / "ward/manifest.csv").write_text("file,label,patient\r\ndeep/a.wav,,Ada\r\n")
    tab = browse(url=served, viewport=PHONE)
    tools = tab.page.context.new_cdp_session(tab.page)
    data = {"items": [], "files": [str(tmp_path / "ward")], "dragOperationsMask": 1}
    for kind in ("dragEnter", "dragOver", "drop"):
        tools.send("Input.dispatchDragEvent", {"type": kind, "x": 99, "y": 99, "data": data})
    tab.wait_for("title", "a.wav")
    tab.press("l")
    assert tab.page.input_value("#recording-patient") == "Ada"


def test_a_folder_gets_what_the_zip_gets_and_only_it_is_called_saved(
    browse, served, files, tmp_path
):
    tab = browse(url=served, script=OWN_FOLDER)
    open_all(tab, files)
    zipped = contents(tab.save(tmp_path / "saved").folder)
    assert "saved" not in tab.text("notice").lower()
    tab.click("save-folder")
    tab.wait_for("notice", "Saved 3 recordings")
    written = tab.page.evaluate("readBack()")
    assert {name: base64.b64decode(data) for name, data in written.items()} == zipped
    tab.page.evaluate("failToWrite()")
    tab.click("save-folder")
    tab.wait_for("notice", "was not saved: the disk is full")


def test_a_reload_while_recording_keeps_the_sound(browse, tmp_path):
    tab, samples = browse("fast_microphone.js"), sound("murmur", 6 * 4096)
    tab.listen()
    tab.press("r")
    tab.feed(samples)
    tab.page.wait_for_function("() => localStorage['stethokit-recordings'] === '1'")
    tab.reload()
    assert np.array_equal(tab.save(tmp_path / "saved").samples(), samples)


def test_full_storage_is_reported_and_loses_nothing(browse, files, tmp_path):
    tab = browse(script=FULL_DISK)
    tab.open(files[0])
    assert tab.text("state") == "kept"
    tab.page.evaluate("full = true")
    tab.open(files[1])
    assert (tab.text("state"), "storage is full" in tab.text("notice")) == ("not kept", True)
    assert np.array_equal(tab.save(tmp_path / "saved").samples(), sound("murmur", 24000, seed=1))
    tab.page.evaluate("full = false")
    tab.choose("Delete 7_AV.wav")  # which makes room
    tab.wait_for("library-summary", "1 recording ")
    tab.page.locator("#recordings mark").wait_for(state="detached")
    tab.reload()
    assert [row[0] for row in tab.show_library()] == ["7_MV.wav"]


def test_evicted_storage_is_reported(browse, served, files):
    tab = browse(url=served)
    open_all(tab, files)
    eviction = {"origin": served.rstrip("/"), "storageTypes": "indexeddb"}
    tab.page.context.new_cdp_session(tab.page).send("Storage.clearDataForOrigin", eviction)
    tab.wait_for("notice", "cleared its storage, and 3 recordings")
    assert tab.show_library() == []
    tab.open(files[0])
    assert tab.text("state") == "kept"


def test_without_storage_the_page_still_works_and_says_so(browse, files, tmp_path):
    tab = browse(script="delete window.indexedDB; delete Window.prototype.indexedDB")
    assert "does not let the page store" in tab.text("notice")
    tab.open(files[0])
    assert tab.text("state") == "not kept"
    assert len(tab.save(tmp_path / "saved").rows) == 1


def test_the_commands_read_a_saved_library_as_it_is(browse, stetho, tmp_path):
    kinds = {"heart": "normal", "murmur": "murmur"}
    labels = {}
    for patient in range(12):
        kind = list(kinds)[patient % 2]
        path = write(tmp_path / f"p{patient}_AV.wav", sound(kind, 32000, seed=patient))
        labels[path] = kinds[kind]
    tab = browse()
    open_all(tab, list(labels))
    tab.choose("p0_AV.wav")
    for path, label in labels.items():
        tab.wait_for("title", path.name)
        tab.describe(label=label)
        tab.press("PageDown")
    folder = tab.save(tmp_path / "saved").folder

    loaded = load_dataset(folder).clips
    clips = [(clip.path.name, clip.label, clip.patient, clip.site) for clip in loaded]
    assert sorted(clips) == sorted((p.name, labels[p], p.stem[:-3], "AV") for p in labels)
    trained = stetho("train", folder, "-o", tmp_path / "mine.json")
    assert trained.status == 0, trained.err
    evaluated = stetho("evaluate", "heart", folder)
    assert evaluated.status == 0
    assert "model-labelled" in evaluated.out + evaluated.err
    assert stetho("calibrate", "heart", folder, "-o", tmp_path / "set.json").status == 0
    patients = stetho("examine", "heart", folder, "--format", "json").json
    assert {one["patient"] for one in patients} == {path.stem[:-3] for path in labels}
