"""Each public data set as recordings to train on, in the shipped models' labels.

A reader takes the data set as its authors publish it, or a part of it with a manifest.csv.
"""

import re
import warnings
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from stethokit_codegen.program import SAMPLE_RATE

from ..audio import load_audio
from ..base.errors import StethoWarning
from ..datasets import load_dataset
from ..datasets.published import circor, hf_lung, icbhi, kauh, physionet, sprsound
from ..datasets.published.recording import Recording as Published
from ..datasets.published.recording import lung_label
from ..datasets.search import audio_by_stem, files_under
from ..datasets.tables import reading
from ..learning.stream.augment import joined
from ..learning.stream.data import Recording, recordings_of

# A recording's `remark`.
UNHEARD, UNSURE, FAINT, NOISY, BACK = "unheard", "unsure", "faint", "noisy", "back"

_LUNG_LABELS = ("normal", "crackle", "wheeze", "both")
_LOUD = ("MR", "AS")  # PhysioNet's diagnoses that always come with a systolic murmur
_FAINT = ("MVP", "Benign", "AD", "MPC")  # and those whose murmur may be hard to hear
_DIGITS_TOGETHER = 10  # spoken digits, which make about five seconds


def read_sprsound(folder: Path, source: str) -> Iterator[Recording]:
    """Without the recordings that its authors call Poor Quality."""
    return _lungs(sprsound.recordings(folder), source)


def read_kauh(folder: Path, source: str) -> Iterator[Recording]:
    return _lungs(kauh.recordings(folder), source)


def read_hf_lung(folder: Path, source: str) -> Iterator[Recording]:
    return _lungs(hf_lung.recordings(folder), source)


def read_icbhi(folder: Path, source: str) -> Iterator[Recording]:
    if not _has_manifest(folder):
        for recording in _lungs(icbhi.recordings(folder), source):
            yield replace(recording, patient=f"icbhi-{recording.patient}")
        return
    breaths: dict[str, dict[int, Recording]] = defaultdict(dict)
    for recording in read_table(folder, source):
        if name := re.fullmatch(r"(.*)_s(\d+)", recording.path.stem):  # a breath that was cut out
            breaths[name[1]][int(name[2])] = recording.as_segment()
        else:
            yield replace(recording, segments=recording.timed, annotations=())
    for stem, numbered in breaths.items():
        whole = joined([numbered[number] for number in sorted(numbered)])
        label = lung_label(span.label for span in whole.segments)
        yield replace(whole, path=whole.path.with_stem(stem), label=label)


def read_circor(folder: Path, source: str) -> Iterator[Recording]:
    """A murmur is labelled only where it is heard, and is marked in each beat there."""
    for found in circor.recordings(folder):
        remark = "" if found.label else UNHEARD if found.status == "present" else UNSURE
        recording = replace(_loaded(found, source), remark=remark)
        phases = {
            "systole": bool(found.details["systolic murmur timing"]),
            "diastole": bool(found.details["diastolic murmur timing"]),
        }
        yield _with_murmur_in(recording, **phases) if found.heard else recording


def read_physionet(folder: Path, source: str) -> Iterator[Recording]:
    """Each of its sets is a source, as each has a recorder of its own."""
    if _has_manifest(folder):
        table = reading.read_table(folder / "manifest.csv", ("file", "diagnosis", "usable"), {})
        rows = {Path(row["file"]).stem: row for row in table}
        for recording in read_table(folder, source):
            row = rows[recording.path.stem]
            yield _diagnosed(recording, row["diagnosis"], row["usable"] == "1")
    else:
        for found in physionet.recordings(folder):
            yield _diagnosed(_loaded(found, source), found.diagnosis, found.usable)


def read_not_chest(folder: Path, source: str) -> Iterator[Recording]:
    """Its label is the kind of sound. Of ESC-50, only ESC-10 has a licence that allows this use."""
    audio = audio_by_stem(folder)
    if tables := [path for path in files_under(folder, {".csv"}) if path.stem == "esc50"]:
        for row in reading.read_table(tables[0], ("filename", "category", "esc10", "src file"), {}):
            if row["esc10"] == "True" and (path := audio.get(Path(row["filename"]).stem.lower())):
                yield Recording(load_audio(path), path, row["src file"], source, row["category"])
    elif digits := [path for stem, path in audio.items() if re.fullmatch(r"\d_[a-z]+_\d+", stem)]:
        yield from _speech(digits, source)
    else:
        yield from read_table(folder, source)


def read_yaseen(folder: Path, source: str) -> Iterator[Recording]:
    """It names no patients, so each clip stands for one. Its remark is the disease."""
    for each in read_table(folder, source):
        label = "normal" if each.label == "N" else "murmur"
        yield replace(each, patient=each.path.stem, label=label, remark=str(each.label))


def read_table(folder: Path, source: str) -> Iterator[Recording]:
    """Any layout that `train` reads."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", StethoWarning)  # that tracks beside a manifest are events
        dataset = load_dataset(folder)
        recordings = recordings_of(dataset, dataset.clips, {*dataset.labels, *_LUNG_LABELS})
    return (replace(recording, source=source) for recording in recordings)


def _has_manifest(folder: Path) -> bool:
    return (folder / "manifest.csv").is_file()


def _loaded(found: Published, source: str) -> Recording:
    samples, patient = load_audio(found.path), found.clip().patient
    return Recording(samples, found.path, patient, source, found.label, states=found.states)


def _lungs(recordings: Iterable[Published], source: str) -> Iterator[Recording]:
    for found in recordings:
        if found.label in _LUNG_LABELS:
            segments = [span for span in found.segments if span.label in _LUNG_LABELS]
            remark = BACK if "posterior" in (found.site or "") else ""
            yield replace(_loaded(found, source), segments=segments, remark=remark)


def _with_murmur_in(recording: Recording, systole: bool, diastole: bool) -> Recording:
    """A diastolic murmur is not known to be heard at this site, so it is not marked."""
    kinds = {"systole": "murmur"} if systole or not diastole else {}
    kinds |= {} if diastole else {"diastole": "normal"}
    spans = [
        span._replace(label=kinds[span.label]) for span in recording.states if span.label in kinds
    ]
    return replace(recording, annotations=spans)


def _diagnosed(recording: Recording, diagnosis: str, usable: bool) -> Recording:
    """PhysioNet gives diagnoses, and only some of them mean a murmur."""
    murmur = "murmur" if diagnosis in _LOUD + _FAINT else None
    recording = replace(
        recording,
        source=f"{recording.source} {recording.path.stem[0].lower()}",
        label="normal" if recording.label == "normal" else murmur,
        states=recording.states if usable else (),
        remark=NOISY if not usable else FAINT if diagnosis in _FAINT else "",
    )
    return _with_murmur_in(recording, True, False) if diagnosis in _LOUD else recording


def _speech(digits: Sequence[Path], source: str) -> Iterator[Recording]:
    """Each file is one word, named DIGIT_SPEAKER_NUMBER."""
    speakers: dict[str, list[Path]] = defaultdict(list)
    for path in sorted(digits, key=lambda path: path.stem.split("_")[::-1]):
        speakers[path.stem.split("_")[1]].append(path)
    pause = np.zeros(SAMPLE_RATE // 20, np.int16)
    for speaker, paths in speakers.items():
        for at in range(0, len(paths), _DIGITS_TOGETHER):
            words = paths[at : at + _DIGITS_TOGETHER]
            samples = np.concatenate([part for word in words for part in (load_audio(word), pause)])
            yield Recording(samples, words[0], speaker, source, "speech")
