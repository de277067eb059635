"""Finds ways in which a score can be earned without listening to the chest."""

import base64
import hashlib
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from scipy.special import chdtrc, entr

from stethokit_codegen.program import SAMPLE_RATE

from ..base.errors import warn
from ..datasets import Clip
from ..datasets.search import listed
from ..measuring.table import Table

# A property gives a label away if it removes this share of the doubt about it, as one that is
# right three times in four does, and chance would do so this rarely.
_SHARE, _CHANCE = 0.2, 0.002
_LENGTH_BINS = 4
_HASH_BYTES = 5  # 10,000 clips against 10,000 others collide once in 10,000 times


def warn_about_leaks(table: Table) -> list[str]:
    """Warns of repeated audio, and of a recorder, rate or length that predicts a label."""
    return _warn([*_repeats(table), *_shortcuts(table)])


def fingerprints(table: Table) -> dict[str, str]:
    """Short hashes of the patients and the audio, for a model to remember what it has heard."""
    patients = (clip.patient for clip in table.clips if clip.patient)
    return fingerprints_of(patients, (row.digest for row in table.rows))


def fingerprints_of(patients: Iterable[str], digests: Iterable[str]) -> dict[str, str]:
    return {"patients": _pack(patients), "audio": _pack(digests)}


def with_fingerprints(ours: dict[str, str], theirs: Any) -> dict[str, str]:
    """Also those of another model's training, unless its record is missing or damaged."""
    try:
        joined = {key: _unpack(text) | _unpack(theirs[key]) for key, text in ours.items()}
    except (LookupError, TypeError, ValueError):
        return ours
    return {key: _as_text(hashes) for key, hashes in joined.items()}


def warn_about_overlap(table: Table, seen: Any) -> list[str]:
    """Warns of patients and audio among the `fingerprints` of a model's training, if it has any."""
    if seen is None:
        return []
    try:
        patients, audio = _unpack(seen["patients"]), _unpack(seen["audio"])
    except (LookupError, TypeError, ValueError):
        return _warn(["the model's record of what it was trained on is damaged, and was not used"])
    ours = sorted({clip.patient for clip in table.clips if clip.patient})
    found = []
    if shared := [patient for patient in ours if _hash(patient) in patients]:
        found.append(
            f"{len(shared)} of {len(ours)} patient IDs were also trained on, which flatters the "
            f"score if they are the same people: {listed(shared, 5)}"
        )
    if heard := [row.clip for row in table.rows if _hash(row.digest) in audio]:
        found.append(
            f"{len(heard)} of {len(table.rows)} clips are identical to audio that was trained on, "
            f"which flatters the score; the first: {_name(heard[0])}"
        )
    return _warn(found)


def _warn(messages: list[str]) -> list[str]:
    for message in messages:
        warn(message)
    return messages


def _name(clip: Clip) -> str:
    return Path(*clip.path.parts[-2:]).as_posix()


def _hash(text: str) -> bytes:
    return hashlib.sha256(text.encode(errors="replace")).digest()[:_HASH_BYTES]


def _pack(texts: Iterable[str]) -> str:
    return _as_text({_hash(text) for text in texts})


def _as_text(hashes: set[bytes]) -> str:
    return base64.b64encode(b"".join(sorted(hashes))).decode()


def _unpack(text: str) -> set[bytes]:
    data = base64.b64decode(text, validate=True)
    return {data[at : at + _HASH_BYTES] for at in range(0, len(data), _HASH_BYTES)}


def _repeats(table: Table) -> Iterator[str]:
    copies: dict[str, list[Clip]] = defaultdict(list)
    for row in table.rows:
        copies[row.digest].append(row.clip)
    for kind in ("patient", "label"):
        kinds = ({getattr(clip, kind): clip for clip in clips} for clips in copies.values())
        clashes = [each for each in kinds if len(each.keys() - {None}) > 1]
        if clashes:
            pair = [f"{_name(clip)} ({value})" for value, clip in clashes[0].items() if value][:2]
            yield (
                f"identical audio is listed under different {kind}s, in {len(clashes)} of "
                f"{len(copies)} sounds; the first: {' and '.join(pair)}"
            )


def _shortcuts(table: Table) -> Iterator[str]:
    properties = {
        "recorder": [clip.recorder or "unnamed" for clip in table.clips],
        "sample rate": [f"{row.rate} Hz" for row in table.rows],
        "clip length": _length_bins([sum(row.lengths) / SAMPLE_RATE for row in table.rows]),
    }
    for name, values in properties.items():
        if evidence := _gives_away(table.clips, values):
            yield f"the {name} predicts the label, so a model may learn that instead: {evidence}"


def _length_bins(seconds: Sequence[float]) -> list[str]:
    lengths = np.round(seconds, 1)
    edges = np.unique(np.quantile(lengths, np.arange(1, _LENGTH_BINS) / _LENGTH_BINS))
    # A length on an edge may be that of most clips, so it has a bin to itself if it is common.
    common = [edge for edge in edges if np.mean(lengths == edge) >= 1 / _LENGTH_BINS]
    bins = np.searchsorted(edges, lengths) + np.searchsorted(common, lengths, side="right")
    spans = {b: (lengths[bins == b].min(), lengths[bins == b].max()) for b in set(bins)}
    names = {b: f"{lo:g} s" if lo == hi else f"{lo:g} to {hi:g} s" for b, (lo, hi) in spans.items()}
    return [names[b] for b in bins]


def _gives_away(clips: Sequence[Clip], values: Sequence[str]) -> str | None:
    """The plainest evidence, if a G-test of some label against the rest finds enough.

    A patient's clips are not independent, so those with one label count as one between them.
    """
    owners: list[Hashable] = [clip.patient or clip.path for clip in clips]
    users = Counter(value for value, _ in set(zip(values, owners, strict=True)))
    values = [value if users[value] > 1 else "a rare one" for value in values]
    kinds, column = np.unique(values, return_inverse=True)
    labels, row = np.unique([clip.label for clip in clips], return_inverse=True)
    if len(kinds) < 2 or len(labels) < 2:
        return None
    units = list(zip(owners, row.tolist(), strict=True))
    sizes, counts = Counter(units), np.zeros((len(labels), len(kinds)))
    np.add.at(counts, (row, column), [1 / sizes[unit] for unit in units])

    total, freedom, tests = counts.sum(), len(kinds) - 1, len(labels) if len(labels) > 2 else 1
    shares = np.zeros(len(labels))
    for index, own in enumerate(counts):
        joint = np.array([own, (counts.sum(axis=0) - own).clip(0)]) / total
        doubt = entr(joint.sum(axis=1)).sum()
        information = doubt + entr(joint.sum(axis=0)).sum() - entr(joint).sum()
        if chdtrc(freedom, 2 * total * information) < _CHANCE / tests:
            shares[index] = (information - freedom / (2 * total)) / doubt  # less what chance gives
    if shares.max() < _SHARE:
        return None
    own = row == shares.argmax()
    inside, outside = (
        np.bincount(column[at], minlength=len(kinds)) / at.sum() for at in (own, ~own)
    )
    kind = np.abs(inside - outside).argmax()
    return (
        f"{kinds[kind]} for {inside[kind]:.0%} of {str(labels[shares.argmax()])!r} clips and "
        f"{outside[kind]:.0%} of the others"
    )
