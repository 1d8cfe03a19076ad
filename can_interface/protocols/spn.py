"""J1939 fault codes in our own words: the SPN names the part, the FMI the kind of failure."""

import re

_PARTS = {
    94: "Fuel delivery pressure",
    100: "Oil pressure",
    102: "Intake manifold pressure",
    105: "Intake manifold temperature",
    110: "Coolant temperature",
    111: "Coolant level",
    157: "Fuel rail pressure",
    168: "Battery voltage",
    190: "Engine speed",
    411: "EGR differential pressure",
    412: "EGR temperature",
    612: "Manufacturer's system code 2",
    629: "Control unit",
    639: "J1939 network",
    641: "Turbocharger actuator",
    **{650 + n: f"Injector of cylinder {n}" for n in range(1, 9)},
    1322: "Misfire in several cylinders",
    **{1322 + n: f"Misfire in cylinder {n}" for n in range(1, 9)},
    1569: "Torque reduced to protect the engine",
    1761: "Reagent tank level",
    2659: "EGR flow",
    2791: "EGR valve",
    3031: "Reagent tank temperature",
    3216: "NOx sensor before the aftertreatment",
    3226: "NOx sensor after the aftertreatment",
    3251: "Particulate filter differential pressure",
    3361: "Reagent dosing unit",
    3364: "Reagent quality",
    3597: "Control unit's supply output",
    3719: "Particulate filter soot load",
    3720: "Particulate filter ash load",
    4334: "Reagent pressure",
    4344: "Reagent line heater 3",
    4364: "SCR conversion efficiency",
    5246: "Driver inducement",
}
_FAILURES = {
    0: "far too high",
    1: "far too low",
    2: "signal erratic or wrong",
    3: "voltage high",
    4: "voltage low",
    5: "current low or open circuit",
    6: "current high or short to ground",
    7: "does not respond mechanically",
    8: "frequency or pulse width wrong",
    9: "not updated in time",
    10: "changes at a wrong rate",
    11: "cause unknown",
    12: "faulty device",
    13: "out of calibration",
    14: "see the manufacturer's instructions",
    15: "slightly too high",
    16: "too high",
    17: "slightly too low",
    18: "too low",
    19: "faulty data from the network",
    20: "drifted high",
    21: "drifted low",
    31: "condition present",
}
_FIRST_PROPRIETARY = 516096


def describe(code: str) -> str:
    match = re.fullmatch(r"SPN(\d+)-FMI(\d+)", code)
    if match is None:
        return "Packed in an older way that cannot be decoded with certainty"
    spn, fmi = map(int, match.groups())
    unnamed = "The manufacturer's own parameter" if spn >= _FIRST_PROPRIETARY else "Parameter"
    return f"{_PARTS.get(spn, f'{unnamed} {spn}')}: {_FAILURES.get(fmi, f'failure mode {fmi}')}"
