"""What a model said of a recording, as a label track that Audacity and `load_dataset` read."""

from pathlib import Path

from ..base.errors import StethoError
from ..base.files import PathLike, require_writable, write_atomically
from ..model.prediction import Prediction


def label_track(said: Prediction) -> str:
    """The verdict spans the recording, and the events follow."""
    marks = [(said.start, said.end, said.label), *((e.start, e.end, e.event) for e in said.events)]
    return "".join(f"{a:.6f}\t{b:.6f}\t{' '.join(label.split())}\n" for a, b, label in marks)


class TrackFolder:
    """Holds NAME.txt for each recording. Another file of that name may be someone's own labels."""

    def __init__(self, folder: PathLike, overwrite: bool = False) -> None:
        self._folder, self._overwrite = Path(folder), overwrite
        self.written: dict[str, Path] = {}  # each recording by its track's name, in any case
        require_writable(self._folder / "track.txt")

    def add(self, recording: PathLike, said: Prediction) -> None:
        from ..datasets.annotations import model_labelled  # slow to import

        source, text = Path(recording).absolute(), label_track(said).encode()
        track = self._folder / f"{source.stem}.txt"
        if self.written.get(track.name.casefold(), source) != source:
            raise StethoError(
                f"{recording}: no track was written, since {track} is that of another recording "
                "of this name; give each a folder of its own"
            )
        if track.exists() and not self._overwrite and not _holds(track, text):
            raise StethoError(
                f"{track} is already there, and was kept; name another folder, or add --overwrite"
            )
        copy = track.with_suffix(model_labelled.SUFFIX)  # first, so that no mark is ever without it
        write_atomically(copy, model_labelled.HEADER.encode() + text)
        write_atomically(track, text)
        self.written[track.name.casefold()] = source


def _holds(file: Path, text: bytes) -> bool:
    try:
        return file.stat().st_size == len(text) and file.read_bytes() == text
    except OSError:
        return False
