"""An ECU's separate answers, put together as one record."""

from dataclasses import replace

from can_interface.protocols import dtc, items, j1939, pids, uds
from can_interface.protocols.items import EcuState, Item
from can_interface.readout import Dtcs, Ecu, FreezeFrame, Measurement

NOT_SUPPORTED = (0x11, 0x12, 0x31)  # negative response codes that are an answer, not a fault


def summarise(state: EcuState) -> Ecu:
    ecu = j1939.summarise(state) if state.protocol == "j1939" else _summarise(state)
    lacking = [str(item) for item, code in sorted(state.refused.items()) if code in NOT_SUPPORTED]
    return replace(ecu, unsupported=lacking)


def _summarise(state: EcuState) -> Ecu:
    get = state.values.get

    def number(pid: int) -> int | None:
        data = get(Item(0x01, pid))
        return None if data is None else int.from_bytes(data)

    def named(pid: int, names: dict[int, str]) -> str | None:
        code = number(pid)
        return None if code is None else names.get(code, f"code {code}")

    status, this_cycle, odometer = get(items.STATUS), get(Item(0x01, 0x41)), number(0xA6)
    tests = [state.values[i] for i in sorted(state.values) if i.service == 6 and not i.is_bitmap]
    return Ecu(
        address=state.address,
        name=get(items.ECU_NAME) or None,
        vin=get(items.VIN) or None,
        calibration_ids=get(items.CALIBRATION_IDS),
        cvns=get(items.CVNS),
        approval_number=get(items.APPROVAL_NUMBER) or None,
        mil_on=bool(status[0] & 0x80) if status else None,
        dtc_count=status[0] & 0x7F if status else None,
        dtcs=Dtcs(get(items.CONFIRMED), get(items.PENDING), get(items.PERMANENT)),
        iupr=get(_iupr_item(state)),
        code_ratios=uds.code_ratios(state.values),
        readiness_raw=get(items.UDS_READINESS, b"").hex().upper() or None,
        readiness=pids.readiness(status) if status else None,
        readiness_this_cycle=pids.readiness(this_cycle) if this_cycle else None,
        obd_standard=named(0x1C, pids.OBD_STANDARDS),
        fuel=named(0x51, pids.FUELS),
        odometer_km=None if odometer is None or odometer == 0xFFFFFFFF else odometer / 10,
        distance_with_mil_km=number(0x21),
        distance_since_clear_km=number(0x31),
        minutes_with_mil=number(0x4D),
        minutes_since_clear=number(0x4E),
        warm_ups_since_clear=number(0x30),
        freeze_frame=_freeze_frame(state),
        monitor_tests=[test for group in tests for test in group] if tests else None,
        measurements=_measurements(state, 0x01),
        supported_pids=state.supported(0x01),
        supported_infotypes=state.supported(0x09),
    )


def _iupr_item(state: EcuState) -> Item:
    """An ECU should have one of the two. Of both, take the one in use, else the engine's own."""
    status = state.values.get(items.STATUS)
    order = [items.IUPR_SPARK, items.IUPR_COMPRESSION]
    if status and status[1] & 0x08:
        order.reverse()
    given = [item for item in order if item in state.values]
    used = [i for i in given if any(c.denominator for c in state.values[i].monitors.values())]
    return (used or given or order)[0]


def _measurements(state: EcuState, service: int) -> list[Measurement]:
    found = (
        pids.measurement(item.number, state.values[item])
        for item in sorted(state.values)
        if item.service == service
    )
    return [measurement for measurement in found if measurement]


def _freeze_frame(state: EcuState) -> FreezeFrame | None:
    code = state.values.get(items.FREEZE_FRAME_DTC)
    if code is not None and not any(code):  # no frame is stored; other values mean nothing
        return None
    values = _measurements(state, 0x02)
    return FreezeFrame(dtc.spell(code) if code else None, values) if code or values else None
