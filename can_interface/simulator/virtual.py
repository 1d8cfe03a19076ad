"""Simulated vehicles on python-can's virtual bus."""

import uuid
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

from can.interfaces.virtual import VirtualBus

from can_interface.adapters.choice import Adapter
from can_interface.adapters.python_can import to_frame, to_message
from can_interface.simulator.faults import vehicle_named
from can_interface.simulator.running import running
from can_interface.simulator.vehicles import Vehicle
from can_interface.transport.events import Frame


@contextmanager
def on_virtual_bus(vehicle: Vehicle, channel: str) -> Iterator[None]:
    with VirtualBus(channel) as bus:

        def receive(timeout: float) -> list[Frame]:
            message = bus.recv(timeout)
            return [] if message is None else [to_frame(message, 0.0)]

        with running(vehicle, receive, lambda frame: bus.send(to_message(frame))):
            yield


@contextmanager
def plugged_in(choice: Adapter) -> Iterator[Adapter]:
    """Runs the vehicle that the channel names, and gives the adapter that reaches it."""
    vehicle = vehicle_named(choice.channel)
    adapter = Adapter("virtual", f"bus-{uuid.uuid4()}", bitrate=choice.bitrate or vehicle.bitrate)
    understood = adapter.bitrate == vehicle.bitrate
    with on_virtual_bus(vehicle, adapter.channel) if understood else nullcontext():
        yield adapter
