"""A vehicle's ECUs on can-isotp: frames in, frames out. The caller supplies the time."""

from bisect import insort
from collections import deque

import isotp

from can_interface.simulator.ecu import Responder, SimulatedEcu
from can_interface.simulator.truck_node import TruckNode
from can_interface.simulator.vehicles import Vehicle
from can_interface.simulator.wire import Passage
from can_interface.transport.events import Frame

_FLOW_CONTROL_WAIT_S = 0.5  # kept here, as can-isotp's own timer knows only the real clock
_PADDING = {"tx_padding": 0xAA, "tx_data_min_length": 8}


class _Node:
    def __init__(self, vehicle: Vehicle, number: int, ecu: SimulatedEcu) -> None:
        self._vehicle = vehicle
        self._responder = Responder(ecu)
        # Written out, not taken from the reader's side, so that each checks the other.
        if vehicle.extended:
            source = 0x10 + 8 * number
            mode, self._functional = isotp.AddressingMode.Normal_29bits, 0x18DB33F1
            self._physical, response = 0x18DA00F1 | source << 8, 0x18DAF100 | source
        else:
            mode, self._functional = isotp.AddressingMode.Normal_11bits, 0x7DF
            self._physical, response = 0x7E0 + number, 0x7E8 + number
        self._inbox: deque[isotp.CanMessage] = deque()
        self._sent: list[isotp.CanMessage] = []
        self._layer = isotp.TransportLayerLogic(
            rxfn=lambda timeout: self._inbox.popleft() if self._inbox else None,
            txfn=self._sent.append,
            address=isotp.Address(mode, txid=response, rxid=self._physical),
            params=_PADDING,
        )
        self._free_at = 0.0
        self.answers: list[tuple[float, bytes]] = []  # each with its time, earliest first

    def hear(self, frame: Frame) -> None:
        """Like a strict ECU: no unpadded frame, and no flow control on the functional id."""
        if len(frame.data) == 8 and (
            frame.id == self._physical or (frame.id == self._functional and frame.data[0] < 8)
        ):
            self._inbox.append(isotp.CanMessage(self._physical, 8, frame.data, frame.extended))

    def run(self, now: float) -> list[Frame]:
        if self._layer.transmitting() and now > self._free_at + _FLOW_CONTROL_WAIT_S:
            self._layer.stop_sending()
        while self.answers and self.answers[0][0] <= now:
            self._layer.send(self.answers.pop(0)[1])
        if self._inbox or self._layer.transmitting():
            self._layer.process()
        while request := self._layer.recv():
            for later, payload in self._responder.answer(bytes(request)):
                insort(self.answers, (now + self._vehicle.delay_s + later, payload))
        frames = []
        for sent in self._sent:
            at = max(now, self._free_at)
            self._free_at = at + self._vehicle.frame_gap_s
            frames.append(Frame(at, sent.arbitration_id, bytes(sent.data), sent.is_extended_id))
        self._sent.clear()
        return frames


class Network:
    def __init__(self, vehicle: Vehicle) -> None:
        self._nodes: list[_Node | TruckNode] = [
            *(_Node(vehicle, number, ecu) for number, ecu in enumerate(vehicle.ecus)),
            *(TruckNode(ecu, vehicle.delay_s) for ecu in vehicle.truck_ecus),
        ]
        self._outgoing: list[Frame] = []
        self._passage = Passage(vehicle.wire)
        self._delay_s = vehicle.wire.delay_s

    def hear(self, frame: Frame) -> None:
        for node in self._nodes:
            node.hear(frame)
        self._run(frame.time)

    def next_frame(self, now: float) -> Frame | None:
        """A frame that is due by now."""
        self._run(now)
        while self._outgoing and self._outgoing[0].time <= now:
            if self._passage.carry(frame := self._outgoing.pop(0)):
                return frame
        return None

    def next_event(self, latest: float) -> float:
        """When there is something to do again; `latest` at the latest."""
        times = [node.answers[0][0] for node in self._nodes if node.answers]
        return min([latest, *times, *(frame.time for frame in self._outgoing[:1])])

    def _run(self, now: float) -> None:
        for node in self._nodes:
            for frame in node.run(now):
                late = frame._replace(time=frame.time + self._delay_s)
                insort(self._outgoing, late, key=lambda frame: frame.time)
