"""Label Studio's exports of a project: JSON, JSON-MIN, CSV and TSV."""

import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import unquote

from ...base.errors import StethoError
from ..dataset import Clip
from ..locating import locate_anywhere
from ..request import Request
from ..search import AUDIO_SUFFIXES
from ..sites import usual_site
from ..spelling import label_or_empty
from ..summary import warn_left_out
from ..tables import columns
from ..tables.reading import TableFile
from ..text import read_json
from .tiers import Tiers, mark

_BOOKKEEPING = set("id annotator annotation_id created_at updated_at lead_time agreement".split())
_SIGNS = re.compile(
    r'"(lead_time|annotation_id|from_name|was_cancelled)"\s*:'  # JSON
    r"|\bannotation_id\b.*\blead_time\b|\blead_time\b.*\bannotation_id\b"  # a header
    r'|"+start"+\s*:[^{}]{1,200}"+labels"+\s*:\s*\['  # a region
)


class _Task(NamedTuple):
    """One recording."""

    data: Mapping[str, Any]  # what was imported with it
    results: list[tuple[str, Any]]  # the name of a control, and a value that it was given


def recognises(head: str) -> bool:
    return bool(_SIGNS.search(head))


def read(export: Path, recording: Path | None, request: Request) -> Tiers:
    """Each control, such as Labels or Choices, is a tier. A model's predictions are not read."""
    tiers: dict[str, list[Clip]] = {}
    try:
        tasks = list(_tasks(export))
        names = [_file_name(task) for task in tasks]
        files = locate_anywhere(export, list(dict.fromkeys(names)), request.audio, recording)
        for task, name in zip(tasks, names, strict=True):
            known = _details(Clip(files[name], ""), task.data, request)
            for control, value in task.results:
                tiers.setdefault(control, []).extend(_marks(known, value))
    except KeyError as error:
        raise StethoError(f"{export}: not Label Studio's export: {error} is missing") from None
    except StethoError:
        raise
    except (ValueError, TypeError, AttributeError, OverflowError, RecursionError) as error:
        raise StethoError(f"{export}: not Label Studio's export of audio: {error}") from None
    if not any(tiers.values()):
        raise StethoError(f"{export}: is Label Studio's export, but has no labels or choices")
    bare = [files[name].name for task, name in zip(tasks, names, strict=True) if not task.results]
    warn_left_out(export, bare, "task", "without an annotation")
    return tiers


def _tasks(export: Path) -> Iterator[_Task]:
    if export.suffix.lower() == ".json":
        content = read_json(export)
        entries = content if isinstance(content, list) else [content]
    else:
        tables = TableFile(export).tables(lambda cells: bool({"id", "audio"} & set(cells)))
        rows = [row.cells for table in tables for row in table.rows]
        entries = [{name: _unpacked(cell) for name, cell in row.items()} for row in rows]
    for entry in entries:
        yield _full_task(entry) if isinstance(entry.get("data"), dict) else _flat_task(entry)


def _unpacked(cell: str) -> Any:
    return json.loads(cell) if cell.startswith(("[", "{")) else cell


def _full_task(entry: Any) -> _Task:
    annotations = entry.get("annotations") or entry.get("completions") or []
    results = [r for each in annotations if not each.get("was_cancelled") for r in each["result"]]
    return _Task(
        entry["data"], [(str(r["from_name"]), r["value"]) for r in results if "value" in r]
    )


def _flat_task(entry: Any) -> _Task:
    """Its data and its controls are side by side."""
    results = []
    for name, value in entry.items():
        is_detail = any(columns.is_role(name, role) for role in ("patient", "recorder", "site"))
        if name.replace(" ", "_") not in _BOOKKEEPING and not is_detail and not _is_audio(value):
            results += [(name, v) for v in (value if isinstance(value, list) else [value]) if v]
    return _Task(entry, results)


def _is_audio(value: object) -> bool:
    return isinstance(value, str) and Path(_path_in(value)).suffix.lower() in AUDIO_SUFFIXES


def _path_in(address: str) -> str:
    """Of an upload, of cloud storage, or of local storage, as in /data/local-files/?d=a.wav."""
    return unquote(address.rpartition("?d=")[2].partition("?")[0])


def _file_name(task: _Task) -> str:
    if not (address := next(filter(_is_audio, task.data.values()), None)):
        raise ValueError("a task names no recording")
    return _path_in(address)


def _details(clip: Clip, data: Mapping[str, Any], request: Request) -> Clip:
    patient, recorder, site = (
        columns.detail(data, role, request.columns) for role in ("patient", "recorder", "site")
    )
    return replace(clip, patient=patient, recorder=recorder, site=usual_site(site or ""))


def _marks(known: Clip, value: Any) -> list[Clip]:
    """A region has a start and an end. Anything else is said of the whole recording."""
    if isinstance(value, str):
        if '{"' in value:
            raise ValueError(f"a cell holds damaged JSON: {value!r:.60}")
        return [replace(known, label=label_or_empty(value.strip()))]
    if not isinstance(value, dict) or not value.keys() & {"labels", "choices", "taxonomy"}:
        return []  # a rating, a number or free text
    leaves = [branch[-1] for branch in value.get("taxonomy", ()) if branch]
    chosen = value.get("labels") or value.get("choices") or leaves
    label = "+".join(sorted(chosen))
    if "start" not in value:
        return [replace(known, label=label_or_empty(label))]
    timed = mark(known.path, label, max(float(value["start"]), 0.0), float(value["end"]))
    return [replace(known, label=timed.label, start=timed.start, end=timed.end)]
