"""In-use performance counters of InfoTypes 08 and 0B."""

import struct

from can_interface.protocols.items import IUPR_SPARK, Item, Malformed
from can_interface.readout import Counters, Iupr

SPARK_MONITORS = (
    "catalyst_bank1",
    "catalyst_bank2",
    "oxygen_sensor_bank1",
    "oxygen_sensor_bank2",
    "egr_vvt",
    "secondary_air",
    "evap",
    "secondary_oxygen_sensor_bank1",
    "secondary_oxygen_sensor_bank2",
    "air_fuel_imbalance_bank1",
    "air_fuel_imbalance_bank2",
    "particulate_filter_bank1",
    "particulate_filter_bank2",
)
COMPRESSION_MONITORS = (
    "nmhc_catalyst",
    "nox_catalyst",
    "nox_adsorber",
    "pm_filter",
    "exhaust_gas_sensor",
    "egr_vvt",
    "boost_pressure",
    "fuel_system",
)


def is_standard_length(item: Item, iupr: Iupr) -> bool:
    counters = 2 + 2 * len(iupr.monitors)
    return counters in ((16, 20, 28) if item == IUPR_SPARK else (16, 18))


def decode(item: Item, data: bytes) -> Iupr:
    """The InfoType chooses the names, whatever the fuel. Further pairs are kept unnamed."""
    if not data or len(data) % 4:
        raise Malformed(item, f"{len(data)} bytes are no whole number of counter pairs")
    (general, ignition), *pairs = struct.iter_unpack(">HH", data)
    names = SPARK_MONITORS if item == IUPR_SPARK else COMPRESSION_MONITORS
    monitors = {
        names[n] if n < len(names) else f"unnamed_{n + 1}": Counters(*pair)
        for n, pair in enumerate(pairs)
    }
    return Iupr(general, ignition, monitors)
