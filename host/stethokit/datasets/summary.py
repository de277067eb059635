"""Gathers what the readers have to say for a data set's summary, beside its clips."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

from ..base.errors import warn

_notes: ContextVar[list[str]] = ContextVar("notes")


@contextmanager
def taking_notes() -> Iterator[list[str]]:
    notes: list[str] = []
    token = _notes.set(notes)
    try:
        yield notes
    finally:
        _notes.reset(token)


@contextmanager
def quietly() -> Iterator[None]:
    """For a first look, whose notes and warnings would be repeated or be beside the point."""
    with taking_notes(), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        yield


def note(text: str) -> None:
    _notes.get([]).append(text)


def caution(text: str) -> None:
    """A note that is a warning too, however many files give cause for it."""
    if text not in _notes.get([]):
        warn(text)
        note(text)


def note_left_out(count: int, noun: str, why: str) -> None:
    """For what is left out by design."""
    if count:
        note(f"left out: {counted(count, noun)} {why}")


def warn_left_out(source: object, names: Sequence[str], noun: str, why: str) -> None:
    """For what the user may have meant to use."""
    if names:
        warn(f"{source}: left out {counted(len(names), noun)} {why}: {listed(names, 5)}")
        note_left_out(len(names), noun, why)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def listed(names: Sequence[str], most: int = 20) -> str:
    return ", ".join(names[:most]) + (" and more" if len(names) > most else "")
