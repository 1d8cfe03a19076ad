"""Vector BLF and ASAM MF4 logs, through python-can's readers."""

import shutil
import tempfile
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO, cast

from can_interface.errors import LogError
from can_interface.logs.collector import Collector
from can_interface.logs.source import Source
from can_interface.sieve import may_matter
from can_interface.transport.events import Frame

if TYPE_CHECKING:
    from can import Message

BLF, MF4 = b"LOGG", (b"MDF     ", b"UnFinMF ")
_FRAMES_PER_TICK = 10_000


def read_blf(file: BinaryIO, source: Source, collector: Collector) -> None:
    from can.io import blf

    class Reader(blf.BLFReader):
        """python-can passes over a container with a damaged heading without a word."""

        unpacked = blf.FILE_HEADER_SIZE

        def _parse_container(self, data: bytes) -> "Iterator[Message]":
            heading = blf.OBJ_HEADER_BASE_STRUCT.size + blf.LOG_CONTAINER_STRUCT.size
            self.unpacked += heading + len(data)
            return super()._parse_container(data)

    try:
        reader = Reader(file)
    except Exception as error:
        raise LogError("its BLF header is damaged.") from error
    _collect(reader, collector, lambda: None)
    if source.delivered < reader.file_size:
        collector.cut_short(f"the file has {source.delivered:,} of its {reader.file_size:,} bytes.")
    elif reader.unpacked < reader.uncompressed_size:
        collector.cut_short("a part of the file is damaged.")


def read_mf4(file: BinaryIO, collector: Collector, tick: Callable[[], None]) -> None:
    if find_spec("asammdf") is None:
        raise LogError("MF4 needs Homologa's extra 'mf4': pip install \".[mf4]\" in its folder.")
    from asammdf import MDF
    from can.io.mf4 import MF4Reader

    class Reader(MF4Reader):
        """As python-can opens it, asammdf loads every frame at once to list the identifiers."""

        def __init__(self, path: Path) -> None:
            self.file = file
            self._mdf = cast("Any", MDF)(path, process_bus_logging=False)
            self._start_timestamp = self._mdf.header.start_time.timestamp()

    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        # A copy, since asammdf finishes a logger's unfinished file by writing to it.
        copy = Path(folder) / "log.mf4"
        with copy.open("wb") as target:
            shutil.copyfileobj(file, target)
        try:
            reader = Reader(copy)
        except Exception as error:
            raise LogError(f"its MF4 structure is damaged ({error}).") from error
        with reader:
            _collect(reader, collector, tick)


def _collect(messages: "Iterable[Message]", collector: Collector, tick: Callable[[], None]) -> None:
    wanted = lru_cache(maxsize=4096)(may_matter)
    count = 0
    try:
        for count, m in enumerate(messages, 1):
            if not count % _FRAMES_PER_TICK:
                tick()
            if wanted(m.arbitration_id, m.is_extended_id):
                if m.is_remote_frame or m.is_error_frame:
                    continue
                data, bus = bytes(m.data), f"can{m.channel or 0}"
                collector.frame(Frame(m.timestamp, m.arbitration_id, data, m.is_extended_id, bus))
    except LogError:
        raise
    except Exception as error:  # the readers raise whatever their parsing runs into
        if not count:
            raise LogError("it is damaged before its first frame.") from error
        collector.cut_short(f"the file is damaged after frame {count:,}.")
