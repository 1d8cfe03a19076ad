"""Runs a simulated vehicle in real time, in a thread of its own."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from can_interface.simulator.network import Network
from can_interface.simulator.vehicles import Vehicle
from can_interface.transport.events import Frame

_STOP_CHECK_S = 0.01


@contextmanager
def running(
    vehicle: Vehicle, receive: Callable[[float], list[Frame]], send: Callable[[Frame], None]
) -> Iterator[None]:
    """`receive` waits for the tester's frames, at most for the seconds that it is given."""
    network, stop = Network(vehicle), threading.Event()

    def serve() -> None:
        while not stop.is_set():
            now = time.perf_counter()
            if frame := network.next_frame(now):
                send(frame)
                continue
            for frame in receive(max(0.0, network.next_event(now + _STOP_CHECK_S) - now)):
                network.hear(frame._replace(time=time.perf_counter()))

    thread = threading.Thread(target=serve, name=f"simulated {vehicle.vin}", daemon=True)
    thread.start()
    try:
        yield
    finally:
        stop.set()
        thread.join()
