"""The first workspace format."""

import sqlalchemy as sa
from alembic import op

from core.store import guards

revision = "homologa_0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "journal",
        sa.Column("position", sa.Integer(), autoincrement=False, nullable=False),
        sa.Column("hash", sa.Text(), nullable=False),
        sa.Column("signer", sa.Text(), nullable=False),
        sa.Column("body", sa.Text(), nullable=False),
        sa.Column("signature", sa.Text(), nullable=False),
        sa.Column("imported", sa.Boolean(), nullable=False),
        sa.Column("digest", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("position", name=op.f("pk_journal")),
        sa.UniqueConstraint("hash", name=op.f("uq_journal_hash")),
    )
    op.create_index(op.f("ix_journal_signer"), "journal", ["signer"], unique=False)
    op.create_table(
        "manufacturers",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_manufacturers")),
    )
    op.create_table(
        "revisions",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("author", sa.Text(), nullable=False),
        sa.Column("table_name", sa.Text(), nullable=False),
        sa.Column("record_id", sa.Uuid(), nullable=False),
        sa.Column("parents", sa.JSON(), nullable=False),
        sa.Column("content", sa.JSON(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_revisions")),
    )
    op.create_index(op.f("ix_revisions_record_id"), "revisions", ["record_id"], unique=False)
    op.create_table(
        "rulebook_files",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("author", sa.Text(), nullable=False),
        sa.Column("number", sa.Integer(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("text", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_rulebook_files")),
    )
    op.create_index(op.f("ix_rulebook_files_number"), "rulebook_files", ["number"], unique=False)
    op.create_table(
        "settings",
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("value", sa.JSON(), nullable=False),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_settings")),
    )
    op.create_table(
        "vehicles",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("vin", sa.Text(), nullable=True),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_vehicles")),
    )
    op.create_index(op.f("ix_vehicles_vin"), "vehicles", ["vin"], unique=False)
    op.create_table(
        "families",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("manufacturer_id", sa.Uuid(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("regulation", sa.Text(), nullable=False),
        sa.Column("regime", sa.Text(), nullable=False),
        sa.Column("first_sale", sa.Date(), nullable=True),
        sa.Column("single_country", sa.Boolean(), nullable=False),
        sa.Column("declared_monitors", sa.JSON(), nullable=False),
        sa.Column("relaxed_monitors", sa.JSON(), nullable=False),
        sa.ForeignKeyConstraint(
            ["manufacturer_id"], ["manufacturers.id"], name=op.f("fk_families_manufacturer_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_families")),
    )
    op.create_index(op.f("ix_families_name"), "families", ["name"], unique=False)
    op.create_table(
        "readouts",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("author", sa.Text(), nullable=False),
        sa.Column("vehicle_id", sa.Uuid(), nullable=True),
        sa.Column("read_at", sa.DateTime(), nullable=False),
        sa.Column("dated", sa.Boolean(), nullable=False),
        sa.Column("source", sa.Text(), nullable=False),
        sa.Column("origin", sa.Text(), nullable=True),
        sa.Column("simulated", sa.Boolean(), nullable=False),
        sa.Column("complete", sa.Boolean(), nullable=False),
        sa.Column("app_version", sa.Text(), nullable=False),
        sa.Column("decoded", sa.JSON(), nullable=False),
        sa.Column("fingerprint", sa.Uuid(), nullable=True),
        sa.Column("recording", sa.LargeBinary(), nullable=True),
        sa.ForeignKeyConstraint(
            ["vehicle_id"], ["vehicles.id"], name=op.f("fk_readouts_vehicle_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_readouts")),
    )
    op.create_index(op.f("ix_readouts_fingerprint"), "readouts", ["fingerprint"], unique=False)
    op.create_index(op.f("ix_readouts_read_at"), "readouts", ["read_at"], unique=False)
    op.create_index(op.f("ix_readouts_vehicle_id"), "readouts", ["vehicle_id"], unique=False)
    op.create_table(
        "decisions",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("author", sa.Text(), nullable=False),
        sa.Column("subject", sa.Text(), nullable=False),
        sa.Column("subject_id", sa.Uuid(), nullable=False),
        sa.Column("family_id", sa.Uuid(), nullable=False),
        sa.Column("outcome", sa.Text(), nullable=False),
        sa.Column("reason", sa.Text(), nullable=False),
        sa.Column("inputs", sa.JSON(), nullable=False),
        sa.Column("finding", sa.JSON(), nullable=False),
        sa.Column("evidence", sa.JSON(), nullable=False),
        sa.Column("app_version", sa.Text(), nullable=False),
        sa.Column("supersedes_id", sa.Uuid(), nullable=True),
        sa.ForeignKeyConstraint(
            ["family_id"], ["families.id"], name=op.f("fk_decisions_family_id")
        ),
        sa.ForeignKeyConstraint(
            ["supersedes_id"], ["decisions.id"], name=op.f("fk_decisions_supersedes_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_decisions")),
    )
    op.create_index(op.f("ix_decisions_family_id"), "decisions", ["family_id"], unique=False)
    op.create_index(op.f("ix_decisions_subject_id"), "decisions", ["subject_id"], unique=False)
    op.create_index(
        op.f("ix_decisions_supersedes_id"), "decisions", ["supersedes_id"], unique=False
    )
    op.create_table(
        "periods",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("family_id", sa.Uuid(), nullable=False),
        sa.Column("number", sa.Integer(), nullable=False),
        sa.Column("starts", sa.Date(), nullable=False),
        sa.Column("ends", sa.Date(), nullable=False),
        sa.Column("types", sa.JSON(), nullable=False),
        sa.ForeignKeyConstraint(["family_id"], ["families.id"], name=op.f("fk_periods_family_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_periods")),
    )
    op.create_index(op.f("ix_periods_family_id"), "periods", ["family_id"], unique=False)
    op.create_table(
        "vehicle_types",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("family_id", sa.Uuid(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("registrations", sa.Integer(), nullable=False),
        sa.Column("vin_prefixes", sa.JSON(), nullable=False),
        sa.Column("category", sa.Text(), nullable=False),
        sa.Column("reference_mass_kg", sa.Double(), nullable=False),
        sa.Column("max_mass_kg", sa.Double(), nullable=True),
        sa.Column("engine", sa.Text(), nullable=False),
        sa.Column("second_fuel", sa.Text(), nullable=True),
        sa.Column("hybrid", sa.Boolean(), nullable=False),
        sa.Column("limit_row", sa.Text(), nullable=True),
        sa.Column("deterioration_factors", sa.JSON(), nullable=False),
        sa.Column("ki", sa.JSON(), nullable=False),
        sa.Column("direct_injection", sa.Boolean(), nullable=False),
        sa.Column("series", sa.Text(), nullable=False),
        sa.Column("reference_fuel", sa.Text(), nullable=False),
        sa.Column("pn_limit", sa.Text(), nullable=False),
        sa.Column("obd_thresholds", sa.Text(), nullable=False),
        sa.Column("iupr", sa.Boolean(), nullable=False),
        sa.Column("tested_before", sa.Boolean(), nullable=False),
        sa.Column("extended_on", sa.Date(), nullable=True),
        sa.Column("calibration_ids", sa.JSON(), nullable=False),
        sa.Column("cvns", sa.JSON(), nullable=False),
        sa.ForeignKeyConstraint(
            ["family_id"], ["families.id"], name=op.f("fk_vehicle_types_family_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_vehicle_types")),
    )
    op.create_index(
        op.f("ix_vehicle_types_family_id"), "vehicle_types", ["family_id"], unique=False
    )
    op.create_table(
        "approvals",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("author", sa.Text(), nullable=False),
        sa.Column("type_id", sa.Uuid(), nullable=False),
        sa.ForeignKeyConstraint(
            ["type_id"], ["vehicle_types.id"], name=op.f("fk_approvals_type_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_approvals")),
    )
    op.create_index(op.f("ix_approvals_type_id"), "approvals", ["type_id"], unique=False)
    op.create_table(
        "audits",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("type_id", sa.Uuid(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("plan", sa.Text(), nullable=False),
        sa.Column("log_std_dev", sa.JSON(), nullable=False),
        sa.Column("run_in", sa.Boolean(), nullable=False),
        sa.Column("cycle_km", sa.Double(), nullable=True),
        sa.Column("raised_limit", sa.Boolean(), nullable=False),
        sa.Column("other_version", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(["type_id"], ["vehicle_types.id"], name=op.f("fk_audits_type_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_audits")),
    )
    op.create_index(op.f("ix_audits_type_id"), "audits", ["type_id"], unique=False)
    op.create_table(
        "emission_tests",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("author", sa.Text(), nullable=False),
        sa.Column("vehicle_id", sa.Uuid(), nullable=True),
        sa.Column("type_id", sa.Uuid(), nullable=True),
        sa.Column("test", sa.Text(), nullable=False),
        sa.Column("purpose", sa.Text(), nullable=False),
        sa.Column("fuel", sa.Text(), nullable=True),
        sa.Column("tested_on", sa.Date(), nullable=True),
        sa.Column("laboratory", sa.Text(), nullable=False),
        sa.Column("odometer_km", sa.Integer(), nullable=True),
        sa.Column("results", sa.JSON(), nullable=False),
        sa.Column("below_detection", sa.JSON(), nullable=False),
        sa.Column("passed", sa.Boolean(), nullable=True),
        sa.Column("remark", sa.Text(), nullable=False),
        sa.Column("origin", sa.Text(), nullable=True),
        sa.Column("fingerprint", sa.Uuid(), nullable=True),
        sa.Column("withdrawn", sa.Boolean(), nullable=False),
        sa.Column("supersedes_id", sa.Uuid(), nullable=True),
        sa.Column("reason", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(
            ["supersedes_id"], ["emission_tests.id"], name=op.f("fk_emission_tests_supersedes_id")
        ),
        sa.ForeignKeyConstraint(
            ["type_id"], ["vehicle_types.id"], name=op.f("fk_emission_tests_type_id")
        ),
        sa.ForeignKeyConstraint(
            ["vehicle_id"], ["vehicles.id"], name=op.f("fk_emission_tests_vehicle_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_emission_tests")),
    )
    op.create_index(
        op.f("ix_emission_tests_fingerprint"), "emission_tests", ["fingerprint"], unique=False
    )
    op.create_index(
        op.f("ix_emission_tests_supersedes_id"), "emission_tests", ["supersedes_id"], unique=False
    )
    op.create_index(
        op.f("ix_emission_tests_tested_on"), "emission_tests", ["tested_on"], unique=False
    )
    op.create_index(op.f("ix_emission_tests_type_id"), "emission_tests", ["type_id"], unique=False)
    op.create_index(
        op.f("ix_emission_tests_vehicle_id"), "emission_tests", ["vehicle_id"], unique=False
    )
    op.create_table(
        "lots",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("period_id", sa.Uuid(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("number", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["period_id"], ["periods.id"], name=op.f("fk_lots_period_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_lots")),
    )
    op.create_index(op.f("ix_lots_period_id"), "lots", ["period_id"], unique=False)
    op.create_table(
        "approval_steps",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("author", sa.Text(), nullable=False),
        sa.Column("approval_id", sa.Uuid(), nullable=False),
        sa.Column("position", sa.Integer(), nullable=False),
        sa.Column("step", sa.Text(), nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("reason", sa.Text(), nullable=False),
        sa.Column("number", sa.Text(), nullable=True),
        sa.Column("character", sa.Text(), nullable=True),
        sa.Column("inputs", sa.JSON(), nullable=True),
        sa.Column("finding", sa.JSON(), nullable=True),
        sa.Column("evidence", sa.JSON(), nullable=False),
        sa.Column("app_version", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["approval_id"], ["approvals.id"], name=op.f("fk_approval_steps_approval_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_approval_steps")),
    )
    op.create_index(
        op.f("ix_approval_steps_approval_id"), "approval_steps", ["approval_id"], unique=False
    )
    op.create_index(op.f("ix_approval_steps_number"), "approval_steps", ["number"], unique=False)
    op.create_table(
        "attachments",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("author", sa.Text(), nullable=False),
        sa.Column("test_id", sa.Uuid(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("content", sa.LargeBinary(), nullable=False),
        sa.ForeignKeyConstraint(
            ["test_id"], ["emission_tests.id"], name=op.f("fk_attachments_test_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_attachments")),
    )
    op.create_index(op.f("ix_attachments_test_id"), "attachments", ["test_id"], unique=False)
    op.create_table(
        "audit_entries",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("author", sa.Text(), nullable=False),
        sa.Column("audit_id", sa.Uuid(), nullable=False),
        sa.Column("test_id", sa.Uuid(), nullable=False),
        sa.Column("position", sa.Integer(), nullable=False),
        sa.Column("role", sa.Text(), nullable=False),
        sa.Column("withdrawn", sa.Boolean(), nullable=False),
        sa.Column("supersedes_id", sa.Uuid(), nullable=True),
        sa.Column("reason", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(
            ["audit_id"], ["audits.id"], name=op.f("fk_audit_entries_audit_id")
        ),
        sa.ForeignKeyConstraint(
            ["supersedes_id"], ["audit_entries.id"], name=op.f("fk_audit_entries_supersedes_id")
        ),
        sa.ForeignKeyConstraint(
            ["test_id"], ["emission_tests.id"], name=op.f("fk_audit_entries_test_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_audit_entries")),
    )
    op.create_index(op.f("ix_audit_entries_audit_id"), "audit_entries", ["audit_id"], unique=False)
    op.create_index(
        op.f("ix_audit_entries_supersedes_id"), "audit_entries", ["supersedes_id"], unique=False
    )
    op.create_index(op.f("ix_audit_entries_test_id"), "audit_entries", ["test_id"], unique=False)
    op.create_table(
        "calculations",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("author", sa.Text(), nullable=False),
        sa.Column("test_id", sa.Uuid(), nullable=False),
        sa.Column("inputs", sa.JSON(), nullable=False),
        sa.Column("finding", sa.JSON(), nullable=False),
        sa.Column("app_version", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["test_id"], ["emission_tests.id"], name=op.f("fk_calculations_test_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_calculations")),
    )
    op.create_index(op.f("ix_calculations_test_id"), "calculations", ["test_id"], unique=False)
    op.create_table(
        "members",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("author", sa.Text(), nullable=False),
        sa.Column("lot_id", sa.Uuid(), nullable=False),
        sa.Column("vehicle_id", sa.Uuid(), nullable=False),
        sa.Column("type_id", sa.Uuid(), nullable=False),
        sa.Column("readout_id", sa.Uuid(), nullable=True),
        sa.Column("test_id", sa.Uuid(), nullable=True),
        sa.Column("cause", sa.Text(), nullable=True),
        sa.Column("cause_agreed", sa.Boolean(), nullable=False),
        sa.Column("vin_typed", sa.Boolean(), nullable=False),
        sa.Column("read_on", sa.Date(), nullable=False),
        sa.Column("odometer_km", sa.Integer(), nullable=True),
        sa.Column("first_registration", sa.Date(), nullable=True),
        sa.Column("country", sa.Text(), nullable=False),
        sa.Column("plate", sa.Text(), nullable=False),
        sa.Column("checklist", sa.JSON(), nullable=False),
        sa.Column("rejection", sa.Text(), nullable=True),
        sa.Column("supersedes_id", sa.Uuid(), nullable=True),
        sa.Column("reason", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(["lot_id"], ["lots.id"], name=op.f("fk_members_lot_id")),
        sa.ForeignKeyConstraint(
            ["readout_id"], ["readouts.id"], name=op.f("fk_members_readout_id")
        ),
        sa.ForeignKeyConstraint(
            ["supersedes_id"], ["members.id"], name=op.f("fk_members_supersedes_id")
        ),
        sa.ForeignKeyConstraint(
            ["test_id"], ["emission_tests.id"], name=op.f("fk_members_test_id")
        ),
        sa.ForeignKeyConstraint(["type_id"], ["vehicle_types.id"], name=op.f("fk_members_type_id")),
        sa.ForeignKeyConstraint(
            ["vehicle_id"], ["vehicles.id"], name=op.f("fk_members_vehicle_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_members")),
    )
    op.create_index(op.f("ix_members_lot_id"), "members", ["lot_id"], unique=False)
    op.create_index(op.f("ix_members_readout_id"), "members", ["readout_id"], unique=False)
    op.create_index(op.f("ix_members_supersedes_id"), "members", ["supersedes_id"], unique=False)
    op.create_index(op.f("ix_members_test_id"), "members", ["test_id"], unique=False)
    op.create_index(op.f("ix_members_type_id"), "members", ["type_id"], unique=False)
    op.create_index(op.f("ix_members_vehicle_id"), "members", ["vehicle_id"], unique=False)
    op.create_table(
        "remedial_plans",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("author", sa.Text(), nullable=False),
        sa.Column("lot_id", sa.Uuid(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("notified_on", sa.Date(), nullable=False),
        sa.ForeignKeyConstraint(["lot_id"], ["lots.id"], name=op.f("fk_remedial_plans_lot_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_remedial_plans")),
    )
    op.create_index(op.f("ix_remedial_plans_lot_id"), "remedial_plans", ["lot_id"], unique=False)
    op.create_table(
        "remedial_steps",
        sa.Column("id", sa.Uuid(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("author", sa.Text(), nullable=False),
        sa.Column("plan_id", sa.Uuid(), nullable=False),
        sa.Column("position", sa.Integer(), nullable=False),
        sa.Column("step", sa.Text(), nullable=False),
        sa.Column("day", sa.Date(), nullable=False),
        sa.Column("reason", sa.Text(), nullable=False),
        sa.Column("details", sa.JSON(), nullable=False),
        sa.ForeignKeyConstraint(
            ["plan_id"], ["remedial_plans.id"], name=op.f("fk_remedial_steps_plan_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_remedial_steps")),
    )
    op.create_index(op.f("ix_remedial_steps_plan_id"), "remedial_steps", ["plan_id"], unique=False)
    # Written by hand: Alembic knows no triggers.
    fixed = [
        "approval_steps",
        "approvals",
        "attachments",
        "audit_entries",
        "calculations",
        "decisions",
        "emission_tests",
        "journal",
        "members",
        "readouts",
        "remedial_plans",
        "remedial_steps",
        "revisions",
        "rulebook_files",
        "vehicles",
    ]
    editable = ["audits", "families", "lots", "manufacturers", "periods", "vehicle_types"]
    guards.install(op.get_bind(), fixed, editable)
