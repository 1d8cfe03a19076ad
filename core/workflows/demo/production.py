"""A production audit that is one or two vehicles from its decision."""

from core.workflows import production
from core.workflows.demo import laboratory
from core.workflows.demo.fleet import DemoFamily, Fleet


def fill(fleet: Fleet, families: dict[str, DemoFamily]) -> None:
    type_id = families["norvane"].types["ZZSNRVAN1"]
    given = production.AuditInput(name="Nørvane City, line 2", type_id=type_id)
    audit = production.put_audit(fleet.session, given)
    for n, nox in enumerate((35.2, 39.4, 33.1, 38.3, 34.6, 36.0, 32.4), 1):
        values = laboratory.results(fleet, False, nox)
        more = {"vin": f"ZZSNRVAN1P00009{n:02}", "fuel": "E10", "odometer_km": 12 + n}
        test = laboratory.add_test(fleet, type_id, "production", 20 - n, results=values, **more)
        if n < 7:  # the last is left for the visitor to add
            production.add_entry(fleet.workspace, fleet.session, audit, test)
