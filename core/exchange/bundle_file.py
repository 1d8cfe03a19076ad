"""The bundle's container: three lines of text, then gzipped JSON lines. Every byte is signed.

HOMOLOGA-BUNDLE 1
Ed25519 signature of the first and third line, in hex
the manifest as JSON, with the size and SHA-256 of what follows
"""

import gzip
import hashlib
import json
import os
import re
import shutil
import tempfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import IO, Any

from pydantic import TypeAdapter, ValidationError

from core import files, workstation
from core.errors import CannotDo

FORMAT = 1
MOST_BYTES, MOST_UNPACKED_BYTES, _LONGEST_LINE = 2 * 1024**3, 8 * 1024**3, 64 * 1024**2
MAGIC = b"HOMOLOGA-BUNDLE "

Line = tuple[str, dict[str, Any]]  # a table's name and one of its rows


@dataclass(frozen=True)
class Manifest:
    author: str
    authority: str
    created_at: str
    app_version: str
    scope: str  # a family's name, or empty for the whole workspace
    demo: bool
    masked: bool
    signer: str = ""
    lines: int = 0
    size: int = 0
    unpacked_size: int = 0
    sha256: str = ""


def write(path: Path, manifest: Manifest, lines: Iterable[Line]) -> Manifest:
    with files.replacing(path) as draft, tempfile.TemporaryFile(dir=path.parent) as payload:
        count = unpacked = 0
        with gzip.GzipFile(fileobj=payload, mode="wb", compresslevel=3, mtime=0) as packed:
            for line in lines:
                count += 1
                unpacked += packed.write(json.dumps(line, separators=(",", ":")).encode() + b"\n")
        size = payload.tell()
        if size > MOST_BYTES - 1024**2 or unpacked > MOST_UNPACKED_BYTES:
            raise CannotDo("The bundle would be too large to import. Export one family at a time.")
        payload.seek(0)
        digest = hashlib.file_digest(payload, "sha256").hexdigest()
        manifest = replace(manifest, lines=count, size=size, unpacked_size=unpacked)
        manifest = replace(manifest, signer=workstation.signer(), sha256=digest)
        first, third = b"%s%d\n" % (MAGIC, FORMAT), json.dumps(asdict(manifest)).encode() + b"\n"
        with draft.open("wb") as file:
            file.write(first + workstation.sign(first + third).encode() + b"\n" + third)
            payload.seek(0)
            shutil.copyfileobj(payload, file)
            file.flush()
            os.fsync(file.fileno())
    return manifest


def _manifest(file: IO[bytes], name: str) -> Manifest:
    first, signature, third = file.readline(40), file.readline(200), file.readline(100_000)
    version = re.fullmatch(MAGIC + rb"(\d+)\n", first)
    if not version:
        raise CannotDo(f"{name} is not a Homologa bundle.")
    if int(version[1]) > FORMAT:
        raise CannotDo(
            f"{name} has the newer format {int(version[1])}. Update Homologa to import it."
        )
    try:
        manifest = TypeAdapter(Manifest).validate_json(third)
    except ValidationError:
        raise altered(name, "its manifest is unreadable") from None
    whole = re.fullmatch(rb"[0-9a-f]{128}\n", signature)
    if not (whole and workstation.is_signed(first + third, signature.decode(), manifest.signer)):
        raise altered(name, "its signature does not match")
    if manifest.unpacked_size > MOST_UNPACKED_BYTES:
        raise CannotDo(f"{name} unpacks to more than {MOST_UNPACKED_BYTES // 1024**3} GB.")
    return manifest


def altered(name: str, how: str) -> CannotDo:
    return CannotDo(f"{name} was altered or damaged: {how}. Nothing was imported.")


def _lines(file: IO[bytes], manifest: Manifest, name: str) -> Iterator[Line]:
    unpacked = 0
    try:
        with gzip.GzipFile(fileobj=file) as packed:
            while line := packed.readline(_LONGEST_LINE):
                unpacked += len(line)
                if unpacked > manifest.unpacked_size:
                    raise altered(name, "it is larger than its manifest says")
                table, row = json.loads(line)
                yield str(table), dict(row)
    except (ValueError, TypeError, EOFError, RecursionError, zlib.error, gzip.BadGzipFile):
        raise altered(name, "a record is unreadable") from None


@contextmanager
def opened(path: Path) -> Iterator[tuple[Manifest, Iterator[Line]]]:
    """The whole file is checked against its signature before a line of it is unpacked."""
    try:
        if path.stat().st_size > MOST_BYTES:
            raise CannotDo(f"{path.name} is larger than {MOST_BYTES // 1024**3} GB.")
        with path.open("rb") as file:
            manifest = _manifest(file, path.name)
            start = file.tell()
            if hashlib.file_digest(file, "sha256").hexdigest() != manifest.sha256:
                raise altered(path.name, "its content is not what was signed")
            file.seek(start)
            yield manifest, _lines(file, manifest, path.name)
    except OSError as error:
        raise CannotDo(f"Cannot read {path}: {error.strerror or error}.") from error
