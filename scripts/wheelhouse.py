"""Prepares a folder of wheels from which Homologa installs without a network."""

import argparse
import subprocess
import sys
from collections.abc import Iterator
from email import message_from_bytes
from email.message import Message
from pathlib import Path
from zipfile import ZipFile

try:
    from packaging.requirements import Requirement
    from packaging.utils import canonicalize_name
except ImportError:  # a fresh Python has only pip's copy
    from pip._vendor.packaging.requirements import Requirement  # type: ignore[assignment]
    from pip._vendor.packaging.utils import canonicalize_name  # type: ignore[assignment]

ROOT = Path(__file__).resolve().parent.parent
_MARKERS = ("os_name", "sys_platform", "platform_system", "platform_machine")
# Platform: the values of those markers, and the wheel tags that it can install.
PLATFORMS = {
    "windows": (("nt", "win32", "Windows", "AMD64"), ["win_amd64"]),
    "macos": (("posix", "darwin", "Darwin", "arm64"), ["macosx_14_0_arm64"]),
    "linux": (
        ("posix", "linux", "Linux", "x86_64"),
        [*(f"manylinux_2_{glibc}_x86_64" for glibc in range(34, 4, -1)), "manylinux2014_x86_64"],
    ),
}


def environment(platform: str | None, python: str) -> dict[str, str]:
    """Where the target's markers differ from this computer's."""
    system = dict(zip(_MARKERS, PLATFORMS[platform][0], strict=True)) if platform else {}
    return system | {"python_version": python, "python_full_version": f"{python}.0"}


def _metadata(folder: Path) -> Iterator[Message]:
    for path in folder.glob("*.whl"):
        with ZipFile(path) as wheel:
            name = min((n for n in wheel.namelist() if n.endswith(".dist-info/METADATA")), key=len)
            yield message_from_bytes(wheel.read(name))


def missing(folder: Path, wanted: str, target: dict[str, str]) -> set[str]:
    """What `wanted` needs on the target, by the wheels' own metadata, and the folder lacks."""
    wheels = list(_metadata(folder))
    lacking, seen, waiting = set(), set(), [Requirement(wanted)]
    while waiting:
        need = waiting.pop()
        need.marker = None
        if str(need) in seen:
            continue
        seen.add(str(need))
        fitting = [
            wheel
            for wheel in wheels
            if canonicalize_name(wheel["Name"]) == canonicalize_name(need.name)
            and need.specifier.contains(wheel["Version"], prereleases=True)
        ]
        if not fitting:
            lacking.add(str(need))
        for wheel in fitting:
            for further in map(Requirement, wheel.get_all("Requires-Dist", [])):
                cases = (target | {"extra": extra} for extra in ("", *need.extras))
                if not further.marker or any(map(further.marker.evaluate, cases)):
                    waiting.append(further)
    return lacking


def _pip(*arguments: str) -> None:
    if subprocess.call([sys.executable, "-m", "pip", "--quiet", *arguments]):
        sys.exit("The folder is not complete; pip says why above.")


def prepare(folder: Path, platform: str | None, python: str, extras: list[str]) -> None:
    _pip("wheel", "--no-deps", "--wheel-dir", str(folder), str(ROOT))
    own = next(folder.glob("homologa-*.whl"))
    chosen = f"[{','.join(extras)}]" if extras else ""
    download = ["download", "--dest", str(folder), "--only-binary=:all:"]
    download += ["--python-version", python]
    download += [f"--platform={tag}" for tag in PLATFORMS[platform][1]] if platform else []
    # pip evaluates markers for this computer, so what only the target needs is asked for by name.
    asked: set[str] = set()
    while lacking := missing(folder, f"homologa{chosen}", environment(platform, python)):
        if lacking <= asked:
            sys.exit(f"The folder is not complete: it lacks {', '.join(sorted(lacking))}.")
        asked |= lacking
        _pip(*download, f"{own}{chosen}", *sorted(asked))


def main(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="a new or empty folder")
    parser.add_argument("--platform", choices=PLATFORMS, help="default: like this computer")
    here = f"{sys.version_info.major}.{sys.version_info.minor}"
    parser.add_argument("--python", default=here, help=f"the target's version; default: {here}")
    parser.add_argument("--extra", action="append", default=[], choices=["mf4", "postgres"])
    options = parser.parse_args(arguments)
    major, _, minor = options.python.partition(".")
    if major != "3" or not minor.isdecimal() or int(minor) < 11:
        parser.error("--python takes 3.11 or newer, written like 3.12")
    folder = options.folder.resolve()
    # Wheels left from another platform would pass for this one's.
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        parser.error(f"{folder} is not an empty folder")
    prepare(folder, options.platform, options.python, options.extra)
    count = len(list(folder.glob("*.whl")))
    print(f"{folder} holds {count} wheels for Python {options.python}. See docs/install.md.")


if __name__ == "__main__":
    main(sys.argv[1:])
