from dataclasses import replace

from can_interface.decoder import decode
from can_interface.protocols import items
from can_interface.protocols.items import Item
from can_interface.readout import Counters
from can_interface.simulator.offline import record
from can_interface.simulator.vehicles import petrol, van
from can_interface.transport import isotp

VAN = van(
    "ZZSTARNA1D0000900", ratios={"pm_filter": (7, 90)}, confirmed=["P2002"], pending=["P20EE"]
)
CAR = petrol("ZZSAVELA1P0000900")


def changed(vehicle, without=None, add=None, **quirks):
    engine, gearbox = vehicle.ecus
    data = {item: value for item, value in engine.data.items() if item != without} | (add or {})
    return replace(vehicle, ecus=(replace(engine, data=data, **quirks), gearbox))


def sent(recording):
    frames = (f for f in recording.frames if isotp.is_request(f.id, f.extended) and f.data[0] < 8)
    return [(f.id, f.data[1 : 1 + f.data[0]].hex().upper()) for f in frames]


def test_a_uds_van_is_read_whole():
    readout = decode(record(VAN))
    engine = readout.ecus[0]
    assert (readout.vin, readout.complete, readout.simulated) == (VAN.vin, True, True)
    assert (engine.odometer_km, engine.calibration_ids) == (64_000, ["SIMULATED-D1"])
    assert engine.iupr.monitors["pm_filter"] == Counters(7, 90)
    assert list(engine.code_ratios.values()) == [Counters(308, 400), Counters(272, 400)]
    codes = engine.dtcs
    spelt = [[c[:5] for c in kind] for kind in (codes.confirmed, codes.pending, codes.permanent)]
    assert spelt == [["P2002"], ["P20EE"], ["P2002"]]


def test_identifiers_go_three_to_a_request_and_ratios_to_the_ecu_that_listed_them():
    requests = sent(record(VAN))
    assert (0x18DB33F1, "22F401F41CF421") in requests
    assert [can_id for can_id, text in requests if text.startswith("1906")] == [0x18DA10F1] * 2


def test_a_van_that_takes_one_identifier_at_a_time_gives_the_same_readout():
    assert decode(record(changed(VAN, one_at_a_time=True))) == decode(record(VAN))


def test_a_listed_ratio_that_is_never_given_leaves_the_readout_incomplete():
    readout = decode(record(changed(VAN, without=Item(items.CODE_RATIO, 0x20EE00))))
    assert not readout.complete
    assert "20EE00" in readout.warnings[0]


def test_f501_is_kept_raw_where_f401_is_absent():
    newer = changed(VAN, without=items.STATUS, add={items.UDS_READINESS: b"\x01\xab"})
    assert decode(record(newer)).ecus[0].readiness_raw.replace(" ", "") == "01AB"


def test_f190_is_asked_once_and_only_if_no_vin_was_given():
    for vehicle in (CAR, VAN):
        other = changed(vehicle, without=items.VIN, add={items.UDS_VIN: vehicle.vin.encode()})
        readout = decode(record(other))
        assert (readout.vin, readout.complete) == (vehicle.vin, True)
        cases = (vehicle, other, changed(vehicle, without=items.VIN))
        assert [[t for _, t in sent(record(v))].count("22F190") for v in cases] == [0, 1, 1]
