"""The `homologa` program: the window or a command, and what its failures end in."""

import io
import os
import sys

from can_interface.errors import LogError, ReadError
from core.errors import CannotDo, InvalidInput
from desktop import statuses


def _log_only(failure: "sys.UnraisableHookArgs") -> None:
    """Such as a library's destructor that fails on a damaged file, which is refused already."""
    from desktop import crash_log

    if failure.exc_value:
        crash_log.record(failure.exc_value)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a Windows code page lacks ≥ and λ
    sys.unraisablehook = _log_only
    try:
        if not sys.argv[1:]:  # loading the commands would delay the window
            from desktop import launch

            sys.exit(launch.window(os.environ.get("HOMOLOGA_WORKSPACE")))
        from desktop.cli.main import app

        app(prog_name="homologa")
    except InvalidInput as error:
        print(f"Invalid input: {error}", file=sys.stderr)
        sys.exit(statuses.INVALID)
    except (CannotDo, ReadError, LogError) as error:
        print(str(error), file=sys.stderr)
        sys.exit(statuses.FAILED)
    except Exception as error:
        from desktop import crash_log

        print(crash_log.record(error), file=sys.stderr)
        sys.exit(statuses.FAILED)


if __name__ == "__main__":
    main()
