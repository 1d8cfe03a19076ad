"""The commands that deal with adapters, vehicles and their logs."""

import os
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from core.errors import CannotDo, InvalidInput
from desktop import statuses
from desktop.cli import output, workspace

if TYPE_CHECKING:
    from can_interface.recording import Recording

Save = Annotated[bool, typer.Option("--save", help="Also store the reading in the workspace.")]
Interface = Annotated[str, typer.Option(help="'elm327', a python-can interface, or 'simulator'.")]
Channel = Annotated[str, typer.Option(help="Such as can0, COM3 or PCAN_USBBUS1.")]
Bitrate = Annotated[
    int | None, typer.Option(min=1, help="In bit/s. Default: find it.", show_default=False)
]


def adapters(as_json: output.Json = False) -> None:
    """List the adapters that are plugged in."""
    from can_interface.adapters.detect import detect

    found = detect()
    lines = [f"--interface {a.interface} --channel {a.channel}  ({a.label})" for a in found]
    nothing = "No adapter was found. Plug one in, or try --interface simulator --channel petrol."
    listed = [{"interface": a.interface, "channel": a.channel, "label": a.label} for a in found]
    output.emit(listed, as_json, lambda: "\n".join(lines) or nothing)


def test_connection(
    interface: Interface, channel: Channel, bitrate: Bitrate = None, as_json: output.Json = False
) -> None:
    """Check the driver, the adapter and the vehicle, and say what to do next."""
    from can_interface import connection
    from can_interface.adapters.choice import Adapter

    with _watched() as cancelled:
        adapter = Adapter(interface, channel, bitrate=bitrate)
        diagnosis = connection.test(adapter, output.progress, cancelled)
    output.emit(asdict(diagnosis), as_json, lambda: diagnosis.text)
    raise typer.Exit(0 if diagnosis.state == "ok" else statuses.FAILED)


def read(
    context: typer.Context,
    interface: Interface,
    channel: Channel,
    bitrate: Bitrate = None,
    raw: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Keep the recording in this new file.")
    ] = None,
    save: Save = False,
    as_json: output.Json = False,
) -> None:
    """Read a vehicle. Ctrl+C stops, and keeps what was read."""
    from can_interface import reader
    from can_interface.adapters.choice import Adapter

    if raw:
        _check_new_file(raw)
    with _watched() as cancelled:
        adapter = Adapter(interface, channel, bitrate=bitrate)
        recording = reader.read(adapter, output.progress, cancelled)
    # Written first: nothing that follows may cost the evidence, nor its failure the readout.
    failure = _write(raw, recording) if raw else None
    unsaved = _save_reading(context, recording) if save else None
    for problem in filter(None, (failure, unsaved)):
        output.note(problem)
    complete = _show(recording, as_json)
    failure = failure or unsaved
    raise typer.Exit(statuses.FAILED if failure else 0 if complete else statuses.PARTIAL)


def decode(
    context: typer.Context,
    file: Annotated[
        Path, typer.Argument(readable=False, help="A CAN log or an ELM327 transcript.")
    ],
    save: Save = False,
    as_json: output.Json = False,
) -> None:
    """Give the readout of a recorded log."""
    from can_interface.logs.load import load

    recording = load(file, output.progress)
    complete = _show(recording, as_json)
    if save:
        from core.workflows import rescue

        opened = workspace.opened(context)
        rescue.save_log(opened, recording, file)
        output.note(f"Saved in {opened.name}")
    raise typer.Exit(0 if complete else statuses.PARTIAL)


@contextmanager
def _watched() -> Iterator[Callable[[], bool]]:
    """The first Ctrl+C asks the reader to stop; a second one ends the program."""
    pressed = threading.Event()

    def stop(*_: object) -> None:
        pressed.set()
        signal.signal(signal.SIGINT, before)

    before = signal.getsignal(signal.SIGINT)
    signal.signal(signal.SIGINT, stop)
    try:
        yield pressed.is_set
    finally:
        signal.signal(signal.SIGINT, before)
        output.progress(1, "")


def _check_new_file(path: Path) -> None:
    if os.path.lexists(path):
        raise InvalidInput({"--raw": f"{path} exists, and a recording is never overwritten."})
    if not path.parent.is_dir() or not os.access(path.parent, os.W_OK):
        raise CannotDo(f"Cannot write {path}: its folder is missing or read-only.")


def _write(path: Path, recording: "Recording") -> str | None:
    try:
        with path.open("x", encoding="utf-8", newline="\n") as file:
            file.write(recording.text())
    except OSError as error:
        return f"Cannot write {path}: {error.strerror or error}."
    return None


def _show(recording: "Recording", as_json: bool) -> bool:
    from can_interface import decoder
    from desktop.cli.readout_text import for_people

    readout = decoder.decode(recording)
    output.emit(readout.to_json(), as_json, lambda: for_people(readout))
    return readout.complete


def _save_reading(context: typer.Context, recording: "Recording") -> str | None:
    from core.workflows import readings, rescue

    try:
        opened = workspace.opened(context)
        readings.save(opened, recording, "vehicle")
    except Exception as error:  # opening the workspace may fail as well
        return str(rescue.keep(recording, error))
    output.note(f"Saved in {opened.name}")
    return None
