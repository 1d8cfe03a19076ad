"""Fault codes: their spelling, and a short description in our own words."""

from can_interface.protocols import spn

_PLACES = ("bank 1 sensor 1", "bank 1 sensor 2", "bank 2 sensor 1", "bank 2 sensor 2")
_CIRCUIT = ("circuit fault", "signal implausible", "signal low", "signal high", "signal erratic")
_OXYGEN = ("circuit fault", "voltage low", "voltage high", "slow", "inactive", "heater fault")
# The first code of each run of five that follows _CIRCUIT.
_SENSORS = {
    100: "Air flow sensor",
    105: "Manifold pressure sensor",
    110: "Intake air temperature sensor",
    115: "Coolant temperature sensor",
    120: "Throttle or pedal position sensor A",
    180: "Fuel temperature sensor",
    190: "Fuel rail pressure sensor",
    195: "Oil temperature sensor",
    220: "Throttle or pedal position sensor B",
    325: "Knock sensor 1",
    335: "Crankshaft position sensor",
    340: "Camshaft position sensor, bank 1",
    450: "Evaporative system pressure sensor",
    460: "Fuel level sensor",
    470: "Exhaust pressure sensor",
}
_DESCRIPTIONS = {
    **{
        f"P{first + n:04d}": f"{sensor}: {fault}"
        for first, sensor in _SENSORS.items()
        for n, fault in enumerate(_CIRCUIT)
    },
    **{
        f"P{first + n:04d}": f"Oxygen sensor, {place}: {fault}"
        for first, place in zip((130, 136, 150, 156), _PLACES, strict=True)
        for n, fault in enumerate(_OXYGEN)
    },
    **{f"P{200 + n:04d}": f"Injector circuit of cylinder {n}" for n in range(1, 13)},
    **{f"P{300 + n:04d}": f"Misfire in cylinder {n}" for n in range(1, 13)},
    **{f"P{350 + n:04d}": f"Ignition coil {n}: circuit fault" for n in range(1, 13)},
    **{f"P{670 + n:04d}": f"Glow plug circuit of cylinder {n}" for n in range(1, 13)},
    "P0010": "Intake camshaft actuator, bank 1: circuit fault",
    "P0011": "Intake camshaft, bank 1: too far advanced",
    "P0012": "Intake camshaft, bank 1: too far retarded",
    "P0016": "Crankshaft and camshaft, bank 1, out of step",
    "P0030": "Oxygen sensor heater control, bank 1 sensor 1",
    "P0036": "Oxygen sensor heater control, bank 1 sensor 2",
    "P0087": "Fuel rail pressure too low",
    "P0088": "Fuel rail pressure too high",
    "P0125": "Coolant too cold for closed-loop control",
    "P0128": "Coolant stays below the thermostat's temperature",
    "P0171": "Mixture too lean, bank 1",
    "P0172": "Mixture too rich, bank 1",
    "P0174": "Mixture too lean, bank 2",
    "P0175": "Mixture too rich, bank 2",
    "P0234": "Boost pressure too high",
    "P0299": "Boost pressure too low",
    "P0300": "Misfire in several or changing cylinders",
    "P0380": "Glow plug circuit fault",
    "P0400": "EGR flow fault",
    "P0401": "EGR flow too low",
    "P0402": "EGR flow too high",
    "P0403": "EGR control: circuit fault",
    "P0404": "EGR control does not reach its target",
    "P0410": "Secondary air system fault",
    "P0411": "Secondary air flow wrong",
    "P0420": "Catalyst converts too little, bank 1",
    "P0421": "Warm-up catalyst converts too little, bank 1",
    "P0430": "Catalyst converts too little, bank 2",
    "P0440": "Evaporative system fault",
    "P0441": "Evaporative purge flow wrong",
    "P0442": "Small leak in the evaporative system",
    "P0443": "Purge valve: circuit fault",
    "P0446": "Evaporative vent control: circuit fault",
    "P0455": "Large leak in the evaporative system",
    "P0456": "Very small leak in the evaporative system",
    "P0500": "Vehicle speed sensor fault",
    "P0505": "Idle control fault",
    "P0506": "Idle speed too low",
    "P0507": "Idle speed too high",
    "P0562": "Supply voltage low",
    "P0563": "Supply voltage high",
    "P0601": "Control unit memory fails its checksum",
    "P0606": "Control unit processor fault",
    "P0700": "The transmission control asks for the MIL",
    "P2002": "Particulate filter traps too little, bank 1",
    "P2096": "Fuel trim after the catalyst too lean, bank 1",
    "P2097": "Fuel trim after the catalyst too rich, bank 1",
    "P204F": "Reagent system does not perform",
    "P207F": "Reagent quality wrong",
    "P20E8": "Reagent pressure too low",
    "P20EE": "SCR catalyst converts too little NOx, bank 1",
    "P2200": "NOx sensor, bank 1 sensor 1: circuit fault",
    "P2201": "NOx sensor, bank 1 sensor 1: signal implausible",
    "P242F": "Particulate filter blocked by ash",
    "P2452": "Particulate filter pressure sensor: circuit fault",
    "P2453": "Particulate filter pressure sensor: signal implausible",
    "P2463": "Particulate filter blocked by soot",
    "U0100": "No communication with the engine control",
    "U0101": "No communication with the transmission control",
    "U0121": "No communication with the brake control",
}
_SUBSYSTEMS = {
    "0": "Fuel and air metering, auxiliary emission controls",
    "1": "Fuel and air metering",
    "2": "Fuel and air metering",
    "3": "Ignition or misfire",
    "4": "Auxiliary emission controls",
    "5": "Vehicle speed, idle control, auxiliary inputs",
    "6": "Control unit and its outputs",
    **dict.fromkeys("789", "Transmission"),
    **dict.fromkeys("ABCDE", "Hybrid or electric drive"),
}
_SYSTEMS = {"P": "Powertrain", "C": "Chassis", "B": "Body", "U": "Network"}


def spell(code: bytes) -> str:
    """Two bytes as P0420; with the failure type of UDS as P0420-00."""
    name = f"{'PCBU'[code[0] >> 6]}{int.from_bytes(code[:2]) & 0x3FFF:04X}"
    return f"{name}-{code[2]:02X}" if len(code) > 2 else name


def describe(code: str) -> str:
    if code.startswith(("SPN", "J1939")):
        return spn.describe(code)
    name = code[:5]
    if name in _DESCRIPTIONS:
        return _DESCRIPTIONS[name]
    system = _SYSTEMS.get(name[:1], "Unknown system")
    if name[:2] == "P0" or (name[:2] == "P2" and name[2:3] < "9"):
        return _SUBSYSTEMS.get(name[2:3], system)
    own = name[1:2] == "1" or (name[1:2] == "2" and name[0] != "P") or "P30" <= name < "P34"
    return f"{system}, the manufacturer's own code" if own else system
