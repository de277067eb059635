"""The public data sets that the shipped models are made from, as takes."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from ..audio import load_audio
from ..base.errors import StethoError, warn
from ..base.progress import track
from ..datasets import load_dataset
from ..datasets.annotations.states import read_states
from ..datasets.dataset import Span
from ..datasets.published import circor, sprsound
from ..datasets.tables.reading import read_table
from ..learning.stream.recordings import Take, takes_of

SPRSOUND, KAUH, ICBHI, CIRCOR = "SPRSound", "KAUH", "ICBHI", "CirCor"
PHYSIONET, NOT_CHEST, YASEEN = "PhysioNet", "not a chest", "Yaseen"

_WHOLE = {"Normal": "normal", "DAS": "crackle", "CAS": "wheeze", "CAS & DAS": "both"}
_LOUD = ("MR", "AS")  # PhysioNet's diagnoses that always come with a murmur
_FAINT = ("MVP", "Benign", "AD", "MPC")  # and those whose murmur may not be heard

UNHEARD, UNSURE, FAINT, NOISY = "unheard", "unsure", "faint", "noisy"  # a take's `remark`


def _sprsound(folder: Path) -> list[Take]:
    """Without the recordings that its authors call Poor Quality."""
    return [
        Take(
            load_audio(found.path),
            found.path,
            found.patient,
            SPRSOUND,
            _WHOLE[found.annotation],
            [Span(start, end, sprsound.COARSER[label]) for start, end, label in found.events],
        )
        for found in sprsound.recordings(folder)
        if found.annotation in _WHOLE
    ]


def _circor(folder: Path) -> list[Take]:
    """A murmur is labelled only where it is heard, and is marked in each systole there."""
    takes = []
    for found in circor.recordings(folder):
        timing = found.path.with_suffix(".tsv")
        states = [Span(*state) for state in sorted(read_states(timing))] if timing.exists() else []
        label = "murmur" if found.heard else "normal" if found.status == "absent" else None
        remark = "" if label else UNHEARD if found.status == "present" else UNSURE
        take = Take(load_audio(found.path), found.path, found.patient, CIRCOR, label, states=states)
        takes.append(replace(_systolic(take) if found.heard else take, remark=remark))
    return takes


def _systolic(take: Take) -> Take:
    kinds = {"systole": "murmur", "diastole": "normal"}
    marks = [span._replace(label=kinds[span.label]) for span in take.states if span.label in kinds]
    return replace(take, marks=marks)


def _physionet(folder: Path) -> list[Take]:
    """Each of its sets is a source, as each has a recorder of its own."""
    table = read_table(folder / "manifest.csv", ("file", "diagnosis", "usable"), {})
    rows, takes = {Path(row["file"]).stem: row for row in table}, []
    for take in _manifest(folder, ""):
        diagnosis, usable = rows[take.path.stem]["diagnosis"], rows[take.path.stem]["usable"] == "1"
        murmur = "murmur" if diagnosis in _LOUD + _FAINT else None
        take = replace(
            take,
            source=f"{PHYSIONET} {take.source.removeprefix('set ')}",
            label="normal" if take.label == "normal" else murmur,
            states=take.states if usable else (),
            remark=NOISY if not usable else FAINT if diagnosis in _FAINT else "",
        )
        takes.append(_systolic(take) if diagnosis in _LOUD else take)
    return takes


def _manifest(folder: Path, source: str) -> list[Take]:
    dataset = load_dataset(folder)
    takes = takes_of(dataset, dataset.clips, set(dataset.labels))
    return [replace(take, source=source or take.source) for take in takes]


def _yaseen(folder: Path) -> list[Take]:
    takes = _manifest(folder, YASEEN)
    return [replace(take, label="normal" if take.label == "N" else "murmur") for take in takes]


@dataclass(frozen=True)
class Source:
    folder: str
    read: Callable[[Path], list[Take]]
    credit: str


SOURCES = {
    SPRSOUND: Source("sprsound", _sprsound, f"{sprsound.CREDIT} (open access, citation asked)"),
    KAUH: Source(
        "kauh",
        lambda folder: _manifest(folder, KAUH),
        "KAUH: Fraiwan et al., doi:10.17632/jwyy9np4gv.3 (CC BY 4.0)",
    ),
    ICBHI: Source(
        "icbhi-cycles",
        lambda folder: _manifest(folder, ICBHI),
        "ICBHI 2017: Rocha et al., Physiol. Meas. 40(3):035001, 2019 (free for research)",
    ),
    CIRCOR: Source("circor", _circor, circor.CREDIT),
    PHYSIONET: Source(
        "physionet2016-timed",
        _physionet,
        "PhysioNet 2016: Liu et al., Physiol. Meas. 37(12):2181, 2016 (ODC-By)",
    ),
    NOT_CHEST: Source(
        "not-chest",
        lambda folder: _manifest(folder, NOT_CHEST),
        "ESC-10: Piczak, ACM Multimedia 2015 (CC BY 3.0); "
        "Free Spoken Digit Dataset: Jackson et al. (CC BY-SA 4.0)",
    ),
    YASEEN: Source(
        "yaseen", _yaseen, "for scoring only: Yaseen, Son and Kwon, Appl. Sci. 8(12):2344, 2018"
    ),
}


def read_all(root: Path, home: str, others: tuple[str, ...]) -> dict[str, list[Take]]:
    """`root` holds a folder for each data set, or is itself the `home` one."""
    folders = {name: root / SOURCES[name].folder for name in (home, *others)}
    if not folders[home].is_dir():
        folders = {home: root}
    folders = {name: folder for name, folder in folders.items() if folder.is_dir()}
    found = {
        name: SOURCES[name].read(folders[name]) for name in track(folders, "Reading", len(folders))
    }
    if not found[home]:
        raise StethoError(f"{root}: is not {home}, and has no folder {SOURCES[home].folder}")
    if missing := [SOURCES[name].folder for name in others if name not in found]:
        warn(
            f"{root} has no folder {', '.join(missing)}; the model is made without, and will do "
            "worse on other stethoscopes than the shipped one"
        )
    return found
