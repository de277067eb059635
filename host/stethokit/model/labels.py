"""What a class may be called, and which one means that nothing is wrong."""

from collections.abc import Sequence

from ..base.errors import StethoError

MAX_CLASSES = 256
_BACKGROUNDS = ("normal", "healthy", "absent", "none", "background", "n")


def background_of(labels: Sequence[str]) -> str | None:
    """The class that means that nothing is wrong, if one has such a name."""
    spelt = {label.casefold(): label for label in labels}
    return next((spelt[name] for name in _BACKGROUNDS if name in spelt), None)


def require_labels(labels: tuple[str, ...]) -> None:
    if not 2 <= len(labels) <= MAX_CLASSES:
        raise StethoError(f"a model has 2 to {MAX_CLASSES} classes, not {len(labels)}")
    for label in labels:
        require_text(label)
    if len(set(labels)) < len(labels):
        raise StethoError("two classes have the same label")


def require_text(label: str) -> None:
    if not isinstance(label, str) or not 0 < len(label) <= 200:
        raise StethoError(f"a label must be a text of 1 to 200 characters: {label!r:.60}")
    if "\0" in label or any("\ud800" <= letter <= "\udfff" for letter in label):
        raise StethoError(f"the label {label!a} is not valid text")
