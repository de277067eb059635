"""Test vectors: an input with all that the host computed from it, and the file that keeps them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self, TypeAlias

import numpy as np

from stethokit_codegen.program import Outcome, Program

from ..audio import Samples
from ..base.errors import StethoError
from ..base.files import PathLike, read_document, write_document
from ..runtimes.base import Runner
from .packing import outcome_from_json, outcome_to_json, pack, require_lengths, unpack
from .stream.vectors import StreamVector

FORMAT_VERSION = 2  # of a stream model's file. A window model's has version 1.
MAX_FILE_BYTES = 1 << 30


@dataclass(frozen=True, eq=False)
class Vector:
    name: str
    samples: Samples
    normalised: Samples
    outcome: Outcome

    @classmethod
    def record(cls, runner: Runner, name: str, samples: Samples) -> "Vector":
        outcome = runner.run(samples)
        return cls(name, samples, runner.normalised(), outcome)

    def to_json(self) -> dict[str, Any]:
        arrays = {"samples": pack(self.samples), "normalised": pack(self.normalised)}
        return {"name": self.name, **arrays, **outcome_to_json(self.outcome)}

    @classmethod
    def from_json(cls, entry: dict[str, Any], program: Program) -> Self:
        samples, normalised = (
            unpack(entry[key], np.int16, program.window) for key in ("samples", "normalised")
        )
        require_lengths(len(samples) == len(normalised))
        return cls(str(entry["name"]), samples, normalised, outcome_from_json(entry, program))


AnyVector: TypeAlias = Vector | StreamVector


class OtherModelRecorded(StethoError):
    """A vector file is sound, but belongs to another model."""

    def __init__(self, path: PathLike, name: str, fingerprint: object) -> None:
        super().__init__(f"{path}: was recorded with another model than {name}")
        self.fingerprint = fingerprint


def save_vectors(path: PathLike, program: Program, vectors: Sequence[AnyVector]) -> None:
    body: dict[str, Any] = {"model": program.fingerprint}
    body |= {"columns": program.columns, "labels": [*program.labels]}
    if design := program.stream:
        body |= {"events": [*design.events], "frame_columns": design.probe_columns}
    entries = [vector.to_json() for vector in vectors]
    write_document(path, "vectors", FORMAT_VERSION if design else 1, {**body, "vectors": entries})


def load_vectors(path: PathLike, program: Program) -> list[AnyVector]:
    kind = StreamVector if program.stream else Vector
    with read_document(path, "vectors", FORMAT_VERSION, MAX_FILE_BYTES) as document:
        if (fingerprint := document["model"]) == program.fingerprint:
            if not document["vectors"]:
                raise StethoError("it holds no vectors")
            return [kind.from_json(entry, program) for entry in document["vectors"]]
    raise OtherModelRecorded(path, program.name, fingerprint)
