"""Chooses the labels among several tiers: the layers of a TextGrid, or the columns of a table."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations
from pathlib import Path
from typing import TypeAlias

from ...base.errors import StethoError, unknown
from ..dataset import Clip
from ..spelling import fold, is_chest_class, label_or_empty
from ..summary import caution, listed, note
from ..tables import columns
from .states import state_named

Tiers: TypeAlias = Mapping[str, Sequence[Clip]]  # the marks of one file, by the name of their tier

_LONGEST = 1e9  # seconds


def mark(recording: Path, label: str, start: float, end: float) -> Clip:
    """Raises ValueError unless the times can be a mark's."""
    if not 0 <= start <= end < _LONGEST:
        raise ValueError(f"a mark runs from {start:g} to {end:g} s")
    return Clip(recording, label_or_empty(" ".join(label.split())), None, start, end)


def only(tiers: Tiers, wanted: Sequence[str], source: Path) -> Tiers:
    """Those that the user has named, as one tier, with any heart states."""
    names = {fold(name): name for name in tiers}
    asked = [
        n.strip() for each in wanted for n in ([each] if fold(each) in names else each.split(","))
    ]
    if absent := [name for name in asked if fold(name) not in names]:
        raise StethoError(f"{source}: {unknown('tier or column', absent[0], list(tiers))}")
    taken = {names[fold(name)] for name in asked}
    return {
        "": [m for n, marks in tiers.items() if n in taken or not _labels(marks) for m in marks]
    }


def chosen(files: Mapping[Path, Tiers]) -> list[Clip]:
    """The marks of the tiers that hold the labels. All files have a say, as some may be empty."""
    labels: dict[str, set[str]] = {}
    for tiers in files.values():
        for name, marks in tiers.items():
            labels.setdefault(name, set()).update(_labels(marks))
    found: list[Clip] = []
    for source, tiers in files.items():
        rivals = {name: marks for name, marks in tiers.items() if labels[name]}
        taken = _taken(rivals, labels, source) if len(rivals) > 1 else list(rivals)
        for name, marks in tiers.items():
            if name in taken or len(tiers) == 1:
                found += marks
            else:
                found += [each for each in marks if state_named(each.label)]
    return found


def _labels(marks: Iterable[Clip]) -> set[str]:
    return {fold(label) for label in {m.label for m in marks} if label and not state_named(label)}


def _taken(rivals: Tiers, labels: Mapping[str, set[str]], source: Path) -> list[str]:
    """The likeliest, and any that add other chest sounds to it."""

    def rank(name: str) -> tuple[bool, bool, bool]:
        has_classes = any(map(is_chest_class, labels[name]))
        return columns.is_role(name, "label"), has_classes, columns.may_be_label(name)

    def clash(first: str, second: str) -> bool:
        """They say the same, or speak of the same stretches. A class and timed marks do neither."""
        times = [{(m.path, m.start, m.end) for m in rivals[name]} for name in (first, second)]
        kinds = [{m.is_part for m in rivals[name]} for name in (first, second)]
        return bool(times[0] & times[1] or (kinds[0] & kinds[1] and labels[first] & labels[second]))

    ranked = sorted(rivals, key=rank, reverse=True)
    best = [name for name in ranked if rank(name) == rank(ranked[0])]
    is_plain = rank(best[0])[1] and not any(clash(*pair) for pair in combinations(best, 2))
    if len(best) > 1 and not is_plain:
        example = best[0].removeprefix("column ")
        raise StethoError(
            f"{source}: the label could be {' or '.join(best)}; say which, as in "
            f'--column "label={example}"'
        )
    taken = best[:]
    for name in ranked[len(best) :]:
        if rank(name)[1] and not any(clash(name, other) for other in taken):
            taken.append(name)
    text = f"labels from {listed([repr(name) for name in taken])}"
    if others := [repr(name) for name in rivals if name not in taken]:
        text += f", and not from {listed(others, 8)}; --column label=NAME takes another"
    (caution if others and not rank(best[0])[0] else note)(text)
    return taken
