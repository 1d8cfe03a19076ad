"""This workstation's Ed25519 key. It lives outside every workspace, readable by its owner alone."""

import hashlib
import os
from contextlib import suppress
from functools import cache
from pathlib import Path
from uuid import uuid4

from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey

from core import folders
from core.errors import CannotDo


def _create(path: Path) -> None:
    pem = Ed25519PrivateKey.generate().private_bytes(
        serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{uuid4().hex}.key")
    try:
        with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
            file.write(pem)
            file.flush()
            os.fsync(file.fileno())
        try:
            path.hardlink_to(draft)  # never replaces a key that another process has made meanwhile
        except OSError:
            if not path.exists():  # FAT has no links
                with suppress(FileExistsError):
                    draft.rename(path)
    finally:
        draft.unlink(missing_ok=True)


@cache
def _key(path: Path) -> Ed25519PrivateKey:
    try:
        if not path.exists():
            _create(path)
        key = serialization.load_pem_private_key(path.read_bytes(), None)
    except (OSError, ValueError, TypeError) as error:
        raise CannotDo(f"This workstation's key {path} cannot be used: {error}") from error
    if not isinstance(key, Ed25519PrivateKey):
        raise CannotDo(f"{path} is not an Ed25519 key.")
    return key


def _path() -> Path:
    return folders.data() / "workstation.key"


def signer() -> str:
    """The public key, in hex."""
    return _key(_path()).public_key().public_bytes_raw().hex()


def sign(message: bytes) -> str:
    return _key(_path()).sign(message).hex()


def is_signed(message: bytes, signature: str, by: str) -> bool:
    try:
        Ed25519PublicKey.from_public_bytes(bytes.fromhex(by)).verify(
            bytes.fromhex(signature), message
        )
    except (InvalidSignature, ValueError, TypeError):
        return False
    return True


def fingerprint(key: str) -> str:
    """Short enough to compare over the telephone."""
    digits = hashlib.sha256(key.encode()).hexdigest()[:24].upper()
    return " ".join(digits[n : n + 4] for n in range(0, 24, 4))
