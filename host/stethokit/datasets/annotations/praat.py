"""Praat's TextGrids, in their long and short text forms."""

from pathlib import Path

from ...base.errors import StethoError
from ..dataset import Clip
from ..request import Request
from ..text import head, read_text
from .tiers import Tiers, mark


def recognises(head: str) -> bool:
    return "TextGrid" in head[:100] and ("ooTextFile" in head[:100] or "ooBinaryFile" in head[:100])


def read(track: Path, recording: Path, request: Request) -> Tiers:
    """Without the empty intervals, which only fill the gaps."""
    from praatio.utilities.errors import PraatioException  # type: ignore[import-untyped]
    from praatio.utilities.textgrid_io import parseTextgridStr  # type: ignore[import-untyped]

    if "ooBinaryFile" in head(track)[:100]:
        raise StethoError(f"{track}: is a binary TextGrid; in Praat, choose Save as text file")
    # praatio needs the last line ended, and knows a point's time only by its newer name.
    text = (
        "\n".join(read_text(track).splitlines()).replace(" time = ", " number = ").rstrip() + "\n"
    )
    tiers: dict[str, list[Clip]] = {}
    try:
        if not text.endswith(('"\n', "0\n")):
            raise ValueError("it is cut short")
        for tier in parseTextgridStr(text)["tiers"]:
            for *times, label in tier["entries"]:  # a point has one time
                found = mark(recording, label, float(times[0]), float(times[-1]))
                tiers.setdefault(tier["name"], []).append(found)
            tiers.setdefault(tier["name"], [])
    except (PraatioException, ValueError, IndexError) as error:
        raise StethoError(f"{track}: is a damaged TextGrid ({error})") from None
    return tiers
