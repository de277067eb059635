"""A folder of recordings and its manifest, which only ever grow."""

import csv
import io
import itertools
import os
import re
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path

from ..base.errors import StethoError, UsageError
from ..base.files import PathLike, read_bytes, require_writable
from ..datasets.manifest import NAME
from ..datasets.search import AUDIO_SUFFIXES, files_under
from .wav import GrowingWav

COLUMNS = ("file", "label", "patient", "site", "source")

_MAX_TEXT = 200
_MAX_MANIFEST = 256 << 20


@dataclass(frozen=True)
class Details:
    """What the manifest says of a recording. It reaches training as it is written here."""

    label: str
    patient: str = ""
    site: str = ""

    def __post_init__(self) -> None:
        if not self.label:
            raise UsageError("the label is empty")
        for column, text in asdict(self).items():
            if len(text) > _MAX_TEXT or not text.isprintable() or text != text.strip():
                raise UsageError(
                    f"the {column} must be up to {_MAX_TEXT} printable characters, without spaces "
                    f"around them: {text!r:.60}"
                )
            if text.startswith(tuple("=+-@")):
                raise UsageError(
                    f"the {column} {text!r} starts with {text[0]}, which a spreadsheet would run "
                    "as a formula"
                )


class Collection:
    """Checks at once that a recording can be added, and touches nothing until one is."""

    def __init__(self, folder: PathLike) -> None:
        self.folder = Path(folder)
        require_writable(self.folder / NAME)
        names = os.listdir(self.folder) if self.folder.is_dir() else []
        self.manifest = self.folder / next((n for n in names if n.lower() == NAME), NAME)
        if not self.manifest.exists() and files_under(self.folder, AUDIO_SUFFIXES, depth=2):
            raise StethoError(
                f"{folder}: has recordings but no {NAME}, and a new one would hide them from "
                "training; record into another folder"
            )
        self._layout(self._read())
        if self.manifest.exists() and not os.access(self.manifest, os.W_OK):
            raise StethoError(f"cannot write {self.manifest}: permission denied")

    def new_wav(self, details: Details) -> GrowingWav:
        """Under a name that no file has, and that no row had."""
        self.folder.mkdir(parents=True, exist_ok=True)
        listed = self._read().casefold()
        if not listed.strip():
            self._append(",".join(COLUMNS) + "\n")
        parts = (re.sub(r"\W+", "-", text).strip("-")[:20] for text in asdict(details).values())
        stem = "_".join(filter(None, parts)) or "take"
        names = (f"{stem}_{number:03}.wav" for number in itertools.count(1))
        while True:
            if (name := next(names)).casefold() not in listed:
                with suppress(FileExistsError):
                    return GrowingWav(self.folder / name)

    def list_wav(self, wav: GrowingWav, details: Details, source: str) -> None:
        """Follows the columns, separator and line ends that a spreadsheet has left."""
        text = self._read()
        columns, separator = self._layout(text)
        cells = {"file": wav.path.name, **asdict(details), "source": source}
        ending, row = "\r\n" if "\r\n" in text else "\n", io.StringIO()
        row.write("" if text.endswith("\n") else ending)
        writer = csv.writer(row, delimiter=separator, lineterminator=ending)
        writer.writerow(cells.get(column, "") for column in columns)
        self._append(row.getvalue())

    def files(self) -> list[Path]:
        """Those that the manifest lists."""
        text = self._read().strip()
        columns, separator = self._layout(text)
        rows = csv.DictReader(text.splitlines()[1:], columns, delimiter=separator)
        return [self.folder / row["file"].strip() for row in rows if row["file"]]

    def _read(self) -> str:
        if not self.manifest.exists():
            return ""
        try:
            return read_bytes(self.manifest, _MAX_MANIFEST).decode("utf-8-sig")
        except UnicodeDecodeError:
            raise StethoError(f"{self.manifest}: is not UTF-8; save it as CSV UTF-8") from None

    def _layout(self, text: str) -> tuple[list[str], str]:
        header = text.strip().splitlines()[0] if text.strip() else ",".join(COLUMNS)
        for separator in ",;\t|":
            with suppress(csv.Error):
                names = [n.strip().lower() for n in next(csv.reader([header], delimiter=separator))]
                if set(COLUMNS) <= set(names):
                    return names, separator
        raise StethoError(
            f"{self.manifest}: to take more rows, its first line must name the columns "
            f"{', '.join(COLUMNS)}; it is {header[:80]!r}"
        )

    def _append(self, line: str) -> None:
        """All of the line or none of it, in one write, since another recorder may be at work."""
        data = line.encode()
        with open(self.manifest, "ab", buffering=0) as file:
            written = file.write(data)
            if written < len(data):
                start = file.tell() - written
                try:
                    while written < len(data):
                        written += file.write(data[written:])
                except OSError:
                    file.truncate(start)
                    raise
            os.fsync(file.fileno())
