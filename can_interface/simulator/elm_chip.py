"""A simulated ELM327 on a simulated vehicle: a command in, lines out, on a simulated clock."""

import re
from dataclasses import dataclass, field
from typing import Literal

from can_interface.simulator.elm_kline import KLine
from can_interface.simulator.network import Network
from can_interface.simulator.vehicles import Vehicle
from can_interface.transport.events import Frame

_BANNER = "ELM327 v1.5"
_DEFAULTS = {"E": "1", "H": "0", "CAF": "1", "ST": "32", "CP": "18", "SH": "", "TP": "0"}
_SETTING = re.compile("AT(E|H|L|AT|CAF|ST|CP|SH|SP|TP|FCS[HDM]|FE)([0-9A-F]*)")


@dataclass(frozen=True)
class Quirks:
    k_line: bool = False  # the vehicle speaks ISO 9141-2
    stn: bool = False
    volts: float = 12.4
    baud: int | None = None  # it hears only at this rate
    cuts: Literal["functional", "formatted", "always"] | None = None  # which long answers
    no_search: bool = False  # finds only a protocol that it is told
    unknown: tuple[str, ...] = ()  # commands that begin so get "?"
    ignored: tuple[str, ...] = ()  # and these get "OK" without effect
    noisy: bool = False  # bytes that are not text, line feeds, and a prompt on its own
    errors: dict[str, str] = field(default_factory=dict)  # said once in reply to that command
    unplugged_at: str | None = None  # the connection ends at this command


class Chip:
    def __init__(self, vehicle: Vehicle, quirks: Quirks) -> None:
        self.quirks = quirks
        self.commands: list[str] = []
        self.requests: list[bytes] = []  # as the vehicle got them
        self._errors = dict(quirks.errors)
        self._network, self._k_line = Network(vehicle), KLine(vehicle)
        on_can = 6 + vehicle.extended + 2 * (vehicle.bitrate == 250_000)
        self._protocol = "3" if quirks.k_line else str(on_can)
        self._extended = vehicle.extended
        self._set = dict(_DEFAULTS)
        self._blocked = False
        self._now = 0.0

    def obey(self, command: str) -> list[str]:
        self.commands.append(command)
        echo = [command] if self._set["E"] == "1" else []
        if error := self._errors.pop(command, None):
            if error in ("ERR94", "LV RESET"):
                self._set, self._blocked = dict(_DEFAULTS), error == "ERR94"
            return [*echo, error]
        if command.startswith(self.quirks.unknown):
            return [*echo, "?"]
        if re.fullmatch("([0-9A-F]{2}){1,8}", command):
            return echo + self._request(bytes.fromhex(command))
        return [*echo, "OK" if command.startswith(self.quirks.ignored) else self._setting(command)]

    def _setting(self, command: str) -> str:
        if command == "ATZ":
            self._set = dict(_DEFAULTS)
        facts = {"ATZ": _BANNER, "ATI": _BANNER, "ATRV": f"{self.quirks.volts:.1f}V"}
        facts |= {"ATDPN": f"A{self._protocol}", "STI": "STN1110 v4.2" if self.quirks.stn else "?"}
        if setting := _SETTING.fullmatch(command):
            self._set[setting[1].replace("SP", "TP")] = setting[2]
            self._blocked &= command != "ATFE"
            return "OK"
        return facts.get(command, "?")

    def _request(self, data: bytes) -> list[str]:
        chosen = self._set["TP"]
        if chosen == "0":
            lines = [] if self.quirks.no_search or self._blocked else self._on_bus(data)
            if lines:
                self._set["TP"] = self._protocol
            return ["SEARCHING...", *(lines or ["UNABLE TO CONNECT"])]
        if chosen == self._protocol and not self._blocked:
            return self._on_bus(data) or ["NO DATA"]
        if chosen < "6":
            return ["BUS INIT: ...ERROR" if chosen > "2" else "NO DATA"]
        same_rate = not self.quirks.k_line and (chosen < "8") == (self._protocol < "8")
        return ["NO DATA" if same_rate and not self._blocked else "CAN ERROR"]

    def _on_bus(self, data: bytes) -> list[str]:
        if self.quirks.k_line:
            self.requests.append(data)
            messages = self._k_line.answer(data)
            if self.quirks.cuts:
                messages = messages[:8]
            return [(m if self._set["H"] == "1" else m[3:-1]).hex(" ").upper() for m in messages]
        formatted = self._set["CAF"] == "1"
        if formatted:
            data = bytes([len(data)]) + data
        self.requests.append(data[1 : 1 + data[0]])
        header = self._set["SH"] or ("DB33F1" if self._extended else "7DF")
        cuts = {"functional": header in ("7DF", "DB33F1"), "formatted": formatted, "always": True}
        self._transmit(int(self._set["CP"] * self._extended + header, 16), data)
        frames = self._listen()
        if cuts.get(self.quirks.cuts or ""):
            frames = [frame for frame in frames if frame.data[0] < 0x22]
        return [self._print(frame) for frame in frames]

    def _transmit(self, can_id: int, data: bytes) -> None:
        self._network.hear(Frame(self._now, can_id, data.ljust(8, b"\0"), self._extended))

    def _listen(self) -> list[Frame]:
        frames: list[Frame] = []
        wait = int(self._set["ST"], 16) * 0.004
        end = self._now + wait
        while (frame := self._network.next_frame(self._now)) or self._now < end:
            if frame is None:
                self._now = self._network.next_event(end)
                continue
            frames.append(frame)
            end = self._now + wait
            if frame.data[0] >> 4 == 1:
                peer = 0x18DA00F1 | (frame.id & 0xFF) << 8 if frame.extended else frame.id - 8
                self._transmit(peer, b"\x30")
        return frames

    def _print(self, frame: Frame) -> str:
        data = frame.data[: 1 + frame.data[0]] if frame.data[0] < 8 else frame.data
        if self._set["H"] == "1":
            header = frame.id.to_bytes(4).hex(" ") if frame.extended else f"{frame.id:03X}"
            return f"{header} {data.hex(' ')}".upper()
        if data[0] >> 4 == 1:
            return f"{int.from_bytes(data[:2]) & 0xFFF:03X}\r0: {data[2:].hex(' ')}".upper()
        return (f"{data[0] & 0xF:X}: " * (data[0] > 8) + data[1:].hex(" ")).upper()
