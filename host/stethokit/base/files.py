"""Reading and writing files so that nothing is lost and every failure names its cause."""

import hashlib
import json
import os
import re
import secrets
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeAlias

from .errors import StethoError

PathLike: TypeAlias = str | os.PathLike[str]

OUT_OF_MEMORY = "there is not enough memory for it; close other programs, or divide it"

_MOST_OBJECTS, _MOST_VALUES = 2_000_000, 10_000_000  # in JSON: each takes up to 100 and 40 bytes


def read_bytes(path: PathLike, limit: int) -> bytes:
    try:
        with open(path, "rb") as file:
            size = os.fstat(file.fileno()).st_size
            data = b"" if size > limit else file.read(size or limit + 1)  # a pipe has no size
    except OSError as error:
        raise StethoError(f"{path}: {reason(error)}") from None
    if max(size, len(data)) > limit:
        raise StethoError(f"{path}: larger than the limit of {limit >> 20} MB")
    return data


def parse_json(content: str | bytes) -> Any:
    """Raises ValueError for what is no JSON, and for what would swell to fill the memory."""
    text = content if isinstance(content, str) else content.decode(json.detect_encoding(content))
    del content
    if text.count("{") + text.count("[") + text.count('"') // 2 > _MOST_OBJECTS:
        raise ValueError(
            f"it has more lists, objects and texts than the limit of {_MOST_OBJECTS:,}"
        )
    if text.count(",") > _MOST_VALUES:
        raise ValueError(f"it has more values than the limit of {_MOST_VALUES:,}")
    try:
        return json.loads(text)
    except RecursionError:
        raise ValueError("it nests too deeply") from None


@contextmanager
def memory_for(path: PathLike) -> Iterator[None]:
    """Names the file if there is too little."""
    try:
        yield
    except MemoryError:
        raise StethoError(f"{path}: {OUT_OF_MEMORY}") from None


def write_atomically(path: PathLike, data: str | bytes) -> None:
    """Whatever happens, `path` holds either all that it did before or all of `data`."""
    target = Path(os.path.realpath(path))
    content = data.encode() if isinstance(data, str) else data
    draft = target.with_name(f".{target.name[:100]}.{secrets.token_hex(4)}.tmp")
    try:
        if target.exists() and not target.is_file():  # a device or pipe must not be replaced
            target.write_bytes(content)
            return
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            with open(draft, "xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            os.replace(draft, target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise StethoError(f"cannot write {path}: {reason(error)}") from None


def require_writable(path: PathLike) -> None:
    """Fails before a long job, and not after it."""
    target = Path(path).absolute()
    folder = next(parent for parent in target.parents if parent.exists())
    if target.is_dir():
        raise StethoError(f"cannot write {path}: it is a folder")
    if not folder.is_dir() or not os.access(folder, os.W_OK):
        raise StethoError(f"cannot write {path}: {folder} is not a folder that you can write to")


def reason(error: OSError) -> str:
    if isinstance(error, FileNotFoundError):  # Windows has its own words, in the user's language
        return "no such file or directory"
    cause = (error.strerror or str(error)).lower()
    if sys.platform == "win32" and isinstance(error, PermissionError):
        if isinstance(error.filename, str | os.PathLike) and os.path.isdir(error.filename):
            return "is a directory"  # as other systems say
        return f"{cause} (is it open in another program?)"
    return cause


def spreadsheet_safe(value: object) -> object:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    if isinstance(value, str) and value.lstrip()[:1] in tuple("=+-@"):
        return value if re.fullmatch(r"[-+]?\d+(\.\d*)?", value) else f"'{value}"
    return value


def digest(value: Any) -> str:
    """SHA-256 of a JSON value, whatever its spacing and the order of its keys."""
    total = hashlib.sha256()
    for piece in _compact(value):
        total.update(piece.encode())
    return total.hexdigest()


def _compact(value: Any, levels: int = 2) -> Iterator[str]:
    """JSON with sorted keys and no spaces, in pieces, so that a large file is not copied whole."""
    if levels and isinstance(value, dict) and value and all(isinstance(key, str) for key in value):
        for at, key in enumerate(sorted(value)):
            yield f"{',' if at else '{'}{json.dumps(key)}:"
            yield from _compact(value[key], levels - 1)
        yield "}"
    elif levels and isinstance(value, list) and value and isinstance(value[0], dict):
        for at, item in enumerate(value):
            yield "," if at else "["
            yield from _compact(item, 0)
        yield "]"
    else:
        yield json.dumps(value, sort_keys=True, separators=(",", ":"))


def write_document(
    path: PathLike, kind: str, version: int, body: dict[str, Any], limit: int | None = None
) -> None:
    """Versioned JSON with a checksum: the frame of model and vector files.

    limit: in bytes, of what can be read again.
    """
    document = {"format": f"stethokit-{kind}", "version": version, **body}
    document["checksum"] = digest(document)
    text = _layout(document) + "\n"
    if limit and len(text) > limit:
        raise StethoError(
            f"cannot write {path}: it would be larger than the limit of {limit >> 20} MB"
        )
    write_atomically(path, text)


@contextmanager
def read_document(path: PathLike, kind: str, version: int, limit: int) -> Iterator[dict[str, Any]]:
    """The checked document. If the caller finds it malformed, that is reported as damage too."""
    try:
        with memory_for(path):
            document = parse_json(read_bytes(path, limit))
    except ValueError as error:
        raise StethoError(f"{path}: not a {kind} file, or a damaged one ({error})") from None
    if not isinstance(document, dict) or document.get("format") != f"stethokit-{kind}":
        raise StethoError(f"{path}: not a stethokit {kind} file")
    found = document.get("version")
    if type(found) is int and found > version:
        raise StethoError(
            f"{path}: has {kind} format version {found}, newer than the {version} that this "
            "stethokit reads; upgrade stethokit"
        )
    try:
        if type(found) is not int or found < 1:
            raise StethoError("it has no valid format version")
        if document.pop("checksum", None) != digest(document):
            raise StethoError("its checksum does not match")
        yield document
    except KeyError as error:
        raise StethoError(f"{path}: damaged or edited: {error} is missing") from None
    except (StethoError, TypeError, ValueError, AttributeError, OverflowError) as error:
        raise StethoError(f"{path}: damaged or edited: {error}") from None
    except RecursionError:
        raise StethoError(f"{path}: damaged or edited: it nests too deeply") from None
    except MemoryError:
        raise StethoError(f"{path}: {OUT_OF_MEMORY}") from None


def _layout(value: Any, indent: str = "") -> str:
    """Indented JSON that keeps each list of plain values on one line."""
    inner = indent + "  "
    if isinstance(value, dict) and value:
        items = (f"{inner}{json.dumps(key)}: {_layout(v, inner)}" for key, v in value.items())
        return "{\n" + ",\n".join(items) + f"\n{indent}}}"
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return "[\n" + ",\n".join(inner + _layout(v, inner) for v in value) + f"\n{indent}]"
    return json.dumps(value, allow_nan=False)
