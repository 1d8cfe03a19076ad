"""Runs Homologa from this folder, installing it into .venv first if need be.

python run.py              opens the demo
python run.py ARGUMENTS    passes them to the homologa command
python run.py test [...]   runs the tests; further arguments go to pytest
"""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

# An old Python must get as far as this message, so the file avoids newer syntax.
OLDEST = (3, 11)
if sys.version_info[:2] < OLDEST:
    sys.exit("Homologa needs Python 3.11 or newer; this is " + sys.version.split()[0] + ".")

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
STAMP = VENV / "installed.txt"  # written last, so an interrupted installation has none


def step(command: list[str], advice: str) -> None:
    """Standard input and output are left to the command that the user asked for."""
    if subprocess.call(command, stdin=subprocess.DEVNULL, stdout=sys.stderr):
        sys.exit(advice)


def has_pip() -> bool:
    try:
        asked = subprocess.run([str(PYTHON), "-m", "pip", "--version"], capture_output=True)
    except OSError:
        return False
    return asked.returncode == 0


def install(for_tests: bool) -> None:
    # The folder is part of it because the installation points back here.
    digest = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    wanted = [digest, "test"] if for_tests else [digest]
    done = STAMP.read_text("ascii", "replace").split() if STAMP.exists() else []
    if PYTHON.exists() and done[: len(wanted)] == wanted:
        return
    print("Installing Homologa into .venv. This needs the network once.", file=sys.stderr)
    STAMP.unlink(missing_ok=True)
    if not (done and has_pip()):
        step(
            [sys.executable, "-m", "venv", "--clear", str(VENV)],
            "Could not make .venv. On Debian and Ubuntu: sudo apt install python3-venv",
        )
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    step(
        [*pip, "--editable", str(ROOT) + ("[test]" if for_tests else "")],
        "The installation failed; pip says why above. Run the same command to try again.",
    )
    STAMP.write_text(" ".join(wanted), "ascii")


def main(arguments: list[str]) -> int:
    testing = arguments[:1] == ["test"]
    install(testing)
    if testing:
        options = [str(Path(a).resolve()) if a and Path(a).exists() else a for a in arguments[1:]]
        here = Path.cwd().resolve() == ROOT
        pytest = [str(PYTHON), "-m", "pytest", "-n", "auto", "--dist", "worksteal"]
        return subprocess.call(pytest + (arguments[1:] if here else options), cwd=ROOT)
    # -P: a folder named core or desktop where the user stands must not shadow ours.
    command = [str(PYTHON), "-P", "-m", "desktop", *(arguments or ["demo"])]
    if os.name == "posix":
        os.execv(command[0], command)  # signals then reach Homologa itself
    return subprocess.call(command)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
    except OSError as error:
        sys.exit("Could not set up or start Homologa: " + str(error))
