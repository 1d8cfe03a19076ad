"""From an audit's tests to its finding."""

from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

from sqlalchemy.orm import Session

from core.rules.finding import Finding, Reason
from core.rules.quantities import TITLES, with_sum
from core.store.emissions import EmissionTest
from core.store.families import VehicleType
from core.store.production import Audit, AuditEntry
from core.workflows import results
from core.workflows.workspace import Workspace

APPROVAL_A = ("co", "thc_nox")
_WORST_FIRST = ("fail", "incomplete", "test-another", "pass")


@dataclass(frozen=True)
class Entry:
    record: AuditEntry
    test: EmissionTest  # after all corrections
    vin: str
    excluded: str | None

    @property
    def name(self) -> str:
        return self.vin or f"entry {self.record.position}"


def per_test(audit: Audit, test: EmissionTest) -> dict[str, float]:
    """Approval A's results in g/test. Rounding undoes the noise of the way to mg/km and back."""
    found = with_sum(test.results)
    return {n: round(found[n] * (audit.cycle_km or 0) / 1000, 9) for n in APPROVAL_A if n in found}


@dataclass
class Judgement:
    """Applies the rules, keeping what each was given. Raises InvalidInput if one refuses."""

    workspace: Workspace
    session: Session
    audit: Audit
    vehicle_type: VehicleType
    entries: list[Entry]
    applied: list[dict[str, Any]] = field(default_factory=list)
    _sources: list[Finding] = field(default_factory=list)
    _remarks: list[tuple[str, Reason]] = field(default_factory=list)

    def _apply(self, rule: str, inputs: dict[str, Any]) -> Finding:
        found = self.workspace.apply(rule, inputs)
        result = {"outcome": found.outcome, "values": found.values}
        self.applied.append({"rule": rule, "inputs": inputs, **result})
        self._sources.append(found)
        return found

    def _say(self, outcome: str, paragraph: str, text: str) -> None:
        """The audit's outcome is at best this one."""
        self._remarks.append((outcome, Reason(f"R83 03 series {paragraph}", text)))

    def _as(self, *roles: str) -> list[Entry]:
        return [e for e in self.entries if e.record.role in roles and not e.excluded]

    def finding(self) -> Finding:
        if problem := self.misplaced():
            self._say("incomplete", "8.2", problem)
            found = self._unjudged()
        else:
            found = self._approval_a() if self.audit.plan == "approval-a" else self._series()
        self._checks()
        if bounds := [e.name for e in self._as("sample", "zero-km") if e.test.below_detection]:
            text = f"Detection limits are taken as results for {', '.join(bounds)}."
            self._say("pass", "8.2", text)
        if self.audit.other_version:
            text = f"The tested version is not the one first approved: {self.audit.other_version}"
            self._say("pass", "8.2.2.1", text)
        steps = [*((found.outcome, reason) for reason in found.reasons), *self._remarks]
        steps.sort(key=lambda step: _WORST_FIRST.index(step[0]))
        found = replace(found, outcome=steps[0][0], reasons=[reason for _, reason in steps])
        return found.resting_on(*self._sources)

    def _series(self) -> Finding:
        sample, kind = self._as("sample"), self.vehicle_type
        day = next((e.test.tested_on for e in sample if e.test.tested_on), date.today())
        tested = results.specification(kind, day, [entry.test.fuel for entry in sample])
        limits = self.workspace.apply("limits", tested)
        self._sources.append(limits)
        if limits.outcome != "computed":
            return limits
        evolution = self._evolution(sample) if self.audit.run_in and sample else {}

        for entry in sample:
            distance = {"engine": kind.engine, "distance_km": entry.test.odometer_km or 0}
            if (run := self.workspace.apply("run-in", distance)).outcome != "computed":
                self._sources.append(run)
                self._say("incomplete", "8.2.2.1.5", f"{entry.name}: {run.reasons[0].text}")
        if self.audit.plan == "known" and (
            lacking := [
                TITLES[n] for n in limits.values["limits"] if n not in self.audit.log_std_dev
            ]
        ):
            self._say("incomplete", "8.2.2.1.2", f"No standard deviation for {', '.join(lacking)}.")
        if self._remarks:  # a sample that breaks the procedure can neither pass nor fail
            return self._unjudged()
        if evolution:
            self._remarks += [("pass", reason) for reason in self._sources[-1].reasons]
        assigned = limits.values.get("deterioration_factors", {})
        inputs = {
            "limits": limits.values["limits"],
            "vehicles": [entry.test.results for entry in sample],
            "log_std_dev": self.audit.log_std_dev,
            "deterioration_factors": assigned | kind.deterioration_factors,
            "evolution_coefficients": evolution,
            "ki": kind.ki,
        }
        return self._apply("cop", inputs)

    def _evolution(self, sample: list[Entry]) -> dict[str, float]:
        first, zero = sample[0], self._as("zero-km")
        if not (zero and (distance := first.test.odometer_km)):
            text = "The first vehicle needs a test at zero km, and one run in, with its odometer."
            self._say("incomplete", "8.2.2.1.6", text)
            return {}
        for entry in [*zero, *sample[1:]]:
            if (entry.test.odometer_km or 0) >= distance:
                self._say("incomplete", "8.2.2.1.6", f"{entry.name} was not tested at zero km.")
        tests = {"at_zero": zero[0].test.results, "run_in": first.test.results}
        measured = {key: {n: r for n, r in found.items() if r} for key, found in tests.items()}
        engine = self.vehicle_type.engine
        run = self._apply("run-in", {"engine": engine, "distance_km": distance, **measured})
        if not run.values["evolution_coefficients"]:
            self._remarks += [("incomplete", reason) for reason in run.reasons]
        return dict(run.values["evolution_coefficients"])

    def _approval_a(self) -> Finding:
        sample, values = self._as("sample"), {}
        first = sample[:1] + self._as("repeat")
        for name in APPROVAL_A:
            given = {e.record.id: per_test(self.audit, e.test).get(name) for e in first + sample}
            if None in given.values():
                self._say("incomplete", "8.2.1.1.2", f"A test has no result for {TITLES[name]}.")
                continue
            inputs = {
                "pollutant": name,
                "reference_mass_kg": self.vehicle_type.reference_mass_kg,
                "raised_limit": self.audit.raised_limit,
                "first_vehicle_tests": [given[entry.record.id] for entry in first],
                "results": [given[entry.record.id] for entry in sample[1:]],
            }
            found = self._apply("cop-approval-a", inputs)
            values[name] = {"outcome": found.outcome, **found.values}
            self._say(found.outcome, "8.2.1.1.2", f"{TITLES[name]}: {found.reasons[0].text}")
        rulebook = self.workspace.rulebook.version
        return Finding("cop-approval-a", "pass", {"pollutants": values}, [], rulebook=rulebook)

    def misplaced(self) -> str | None:
        """What is wrong with which vehicle each test is of."""
        vins = [entry.vin for entry in self._as("sample")]
        if twice := sorted({vin for vin in vins if vin and vins.count(vin) > 1}):
            return f"{twice[0]} would count twice in the sample."
        if len({entry.vin for entry in self._as("zero-km", "repeat")} | set(vins[:1])) > 1:
            return "A test at zero km or a repeated test must be of the first vehicle."
        return "There is one test at zero km only." if self._as("zero-km")[1:] else None

    def _unjudged(self) -> Finding:
        return Finding("cop", "incomplete", {}, [], rulebook=self.workspace.rulebook.version)

    def _checked(self, entry: Entry, found: Finding) -> None:
        outcome = {"within": "pass", "above": "fail"}.get(found.outcome, found.outcome)
        for reason in found.reasons:
            text = f"Type {entry.test.test} on {entry.name}: {reason.text}"
            outcome = outcome if outcome in _WORST_FIRST else "incomplete"
            self._remarks.append((outcome, Reason(reason.clause, text)))

    def _checks(self) -> None:
        checks, leaded = self._as("check"), self.audit.plan == "approval-a"
        for entry in checks:
            found = results.judge(self.workspace, self.session, entry.test)
            assert found is not None
            self._sources.append(found)
            self._checked(entry, found)
        crankcase = {entry.vin for entry in checks if entry.test.test == "III"}
        lacking = [e.name for e in self._as("sample") if not e.vin or e.vin not in crankcase]
        if crankcase and lacking and not leaded:
            text = f"Type III is done on every vehicle of the sample. Due: {', '.join(lacking)}."
            self._say("incomplete", "8.2.2.2", text)
