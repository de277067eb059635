"""Finds recordings among whatever else a folder holds."""

import os
import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

from ..audio import edge_impulse, extent, wfdb
from ..base.errors import StethoError, warn
from ..base.files import reason
from .summary import listed as listed
from .summary import note_left_out

T = TypeVar("T")

AUDIO_SUFFIXES = frozenset(
    """.wav .wave .flac .aif .aiff .aifc .ogg .oga .opus .mp3 .m4a .mp4 .aac .au .snd .caf
    .w64 .rf64 .voc .sph .nist .webm .weba .mka .m4b .3gp .3ga .amr .wma .wv .mp2 .ac3""".split()
)
_DOCUMENTS = frozenset(
    """.txt .md .rst .csv .tsv .json .xml .yaml .yml .toml .ini .log .html .pdf .doc .docx .xls
    .xlsx .ods .png .jpg .jpeg .gif .svg .bmp .tif .tiff .py .ipynb .m .r .sh .db .npy .npz .pkl
    .hea .lab .labels .textgrid .eaf .pfsx .asd .pkf .reapeaks .sfk .model-labelled""".split()
)
_DOCUMENT_NAMES = re.compile(r"readme|licen[cs]e|copying|records.*|.*sums|icon\s?", re.IGNORECASE)
_AUDIO_START = re.compile(rb"RIFF....WAVE|fLaC|OggS|ID3|FORM....AIF|....ftypM4A", re.DOTALL)
_MOST_TRIES = 20  # of one ending that turns out not to be audio, since each may start ffmpeg
_DEEPEST = 64


def is_hidden(name: str) -> bool:
    return name.startswith(".") or name == "__MACOSX"


def is_document(path: Path) -> bool:
    """Whether nobody would expect it to be a recording."""
    suffix = path.suffix.lower()
    is_other_signal = suffix == ".dat" and wfdb.header_of(path) is not None
    return suffix in _DOCUMENTS or is_other_signal or bool(_DOCUMENT_NAMES.fullmatch(path.name))


def files_under(
    folder: Path, suffixes: Collection[str] | None, depth: int = _DEEPEST, quietly: bool = True
) -> list[Path]:
    """Sorted, whatever the case of their endings, and down to `depth` folders below."""

    def complain(error: OSError) -> None:
        if not quietly:
            warn(f"{error.filename}: left out, since it cannot be listed: {reason(error)}")

    if not os.path.isdir(folder):
        return []
    found: list[Path] = []
    visited: set[str] = set()
    for parent, folders, names in os.walk(folder, onerror=complain, followlinks=True):
        here, real = Path(parent), os.path.realpath(parent)
        deeper = len(here.relative_to(folder).parts) < depth and real not in visited
        folders[:] = sorted(name for name in folders if deeper and not is_hidden(name))
        if real not in visited:
            paths = (here / name for name in names if not is_hidden(name))
            found += [path for path in paths if suffixes is None or path.suffix.lower() in suffixes]
        visited.add(real)
    return sorted(found)


def recordings_under(folder: Path, depth: int = _DEEPEST) -> tuple[list[Path], list[Path]]:
    """Whatever has the ending or the content of a recording, and the other files."""
    recordings, others = list[Path](), list[Path]()
    refused: Counter[str] = Counter()
    worked = set()
    for path in files_under(folder, None, depth, quietly=False):
        suffix = path.suffix.lower()
        found = suffix in AUDIO_SUFFIXES or sound_file(path) == path or _starts_as_audio(path)
        if (
            not found
            and not is_document(path)
            and (suffix in worked or refused[suffix] < _MOST_TRIES)
        ):
            if found := extent(path) is not None:
                worked.add(suffix)
            refused[suffix] += not found
        (recordings if found else others).append(path)
    return recordings, others


def unlisted(recordings: Iterable[Path], paths: Iterable[Path]) -> list[str]:
    """The names of those that are none of these paths, by whichever way."""
    known = {os.path.realpath(path) for path in set(paths) if os.path.isfile(path)}
    return [path.name for path in recordings if os.path.realpath(path) not in known]


def _starts_as_audio(path: Path) -> bool:
    with suppress(OSError):
        if path.is_file():
            with open(path, "rb") as file:
                start = file.read(edge_impulse.SNIFFED)
            return bool(_AUDIO_START.match(start)) or edge_impulse.recognises(start)
    return False


def sound_file(path: Path) -> Path | None:
    """The one that holds the sound of the WFDB record that `path` is part of, if there is one."""
    with suppress(StethoError, ValueError):
        if (header := wfdb.header_of(path)) and header.is_file():
            file = wfdb.read_header(header).sound().file
            return file if os.path.isfile(file) else None
    return None


def named(paths: Iterable[Path], pattern: str) -> list[Path]:
    """Those whose whole stem matches, and of two with one stem the first."""
    found: dict[str, Path] = {}
    for path in paths:
        if re.fullmatch(pattern, path.stem, re.IGNORECASE):
            found.setdefault(path.stem.lower(), path)
    return list(found.values())


def audio_by_stem(folder: Path) -> dict[str, Path]:
    """Published labels name WAV files, but a copy may have been converted."""
    return {path.stem.lower(): path for path in _audio_under(folder)}


def _audio_under(folder: Path) -> list[Path]:
    signals = [path for path in files_under(folder, {".dat"}) if sound_file(path) == path]
    return [*signals, *files_under(folder, AUDIO_SUFFIXES)]


def _nearest(paths: Sequence[Path], to: Path) -> Path:
    return max(paths, key=lambda path: len(set(path.parents) & set(to.parents)))


def paired(root: Path, annotations: Sequence[Path], ending: str = "") -> dict[Path, Path]:
    """The recording of each annotation file. Whatever lacks its other half is reported.

    ending: what an annotation file's stem has more than its recording's.
    """
    files = {path.stem.lower().removesuffix(ending): path for path in annotations}
    copies: dict[str, list[Path]] = {}
    for path in _audio_under(root):
        copies.setdefault(path.stem.lower(), []).insert(0, path)
    audio = {stem: _nearest(paths, files.get(stem, root)) for stem, paths in copies.items()}
    warn_unmatched(root, [path.name for stem, path in files.items() if stem not in audio])
    warn_unlabelled(root, [path.name for stem, path in audio.items() if stem not in files])
    return {path: audio[stem] for stem, path in files.items() if stem in audio}


def parse_each(paths: Iterable[Path], parse: Callable[[Path], T]) -> dict[Path, T]:
    """Goes on after a bad annotation file and names it, unless all of them are bad."""
    parsed, problems = {}, []
    for path in paths:
        try:
            parsed[path] = parse(path)
        except StethoError as error:
            problems.append(error)
    for problem in problems[0 if parsed else 1 :]:
        warn(f"skipped {problem}")
    if problems and not parsed:
        raise problems[0]
    note_left_out(len(problems), "annotation file", "that cannot be read")
    return parsed


def warn_unmatched(source: object, names: Sequence[str]) -> None:
    if names:
        warn(f"{source}: found no recording for {len(names)} labelled: {listed(names)}")
        note_left_out(len(names), "label", "without a recording")


def warn_unlabelled(source: object, names: Sequence[str]) -> None:
    if names:
        warn(f"{source}: found no label for {len(names)} recorded: {listed(names)}")
        note_left_out(len(names), "recording", "without a label")
