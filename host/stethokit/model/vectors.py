"""The file of test vectors: inputs, each with all that the host computed from it."""

from collections.abc import Sequence
from typing import Any, TypeAlias

from stethokit_codegen.program import Program

from ..base.errors import StethoError
from ..base.files import PathLike, read_document, write_document
from .stream.vectors import StreamVector
from .window.vectors import Vector

FORMAT_VERSION = 3  # with a breathing rate. Other stream models need 2, and window models 1.
MAX_FILE_BYTES = 256 << 20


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
    version = 3 if program.gives_breathing_rate else 2 if design else 1
    write_document(path, "vectors", version, {**body, "vectors": entries}, MAX_FILE_BYTES)


def load_vectors(path: PathLike, program: Program) -> list[AnyVector]:
    kind = StreamVector if program.stream else Vector
    with read_document(path, "vectors", FORMAT_VERSION, MAX_FILE_BYTES) as document:
        if (fingerprint := document["model"]) == program.fingerprint:
            if not document["vectors"]:
                raise StethoError("it holds no vectors")
            return [kind.from_json(entry, program) for entry in document["vectors"]]
    raise OtherModelRecorded(path, program.name, fingerprint)
