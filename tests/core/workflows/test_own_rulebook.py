import json
import re
from dataclasses import replace

import pytest

from core import rulebook
from core.errors import InvalidInput
from core.own_rulebook import reading, writing
from core.rules.law import Rulebook
from core.workflows import own_rulebook
from core.workflows.workspace import Workspace
from tests.support import homologa

EIGHT = '["iupr.lot_size.small"]\noverride = 8\nsource = "Decree § 4"\n'
LOTS = {"period": "first", "types": [{"name": "A", "registrations": 1000}]}


@pytest.fixture
def file(tmp_path):
    path = tmp_path / "ours.toml"
    path.write_text(EIGHT, encoding="utf-8")
    return path


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_an_override_loaded_elsewhere_applies_and_the_finding_says_so(
    workspace, location, file, encoding
):
    before = workspace.apply("iupr-lots", LOTS)
    file.write_text(EIGHT, encoding=encoding, newline="\r\n")
    other = Workspace.open(location)
    own_rulebook.load(other, own_rulebook.propose(other, file))
    other.close()
    with workspace.write("test"):
        after = workspace.apply("iupr-lots", LOTS)
    assert [f.values["min_vehicles_per_lot"] for f in (before, after)] == [6, 8]
    assert "Decree § 4" in after.reasons[-1].text
    assert "authority" in after.rulebook
    own_rulebook.go_back(workspace)
    assert workspace.apply("iupr-lots", LOTS) == before


@pytest.mark.parametrize(
    ("key", "line", "why"),
    [
        ("iupr.lot_size.smal", "override = 8", "iupr.lot_size.small"),
        ("iupr.lot_size.small", "override = nan", "finite"),
        ("iupr.lot_size.small", "override = true", "finite"),
        ("iupr.lot_size.small", "override = -1", "negative"),
        ("iupr.lot_size.small", "override = 0", "above 0"),
        ("iupr.lot_size.small", "override = 6.5", "whole"),
        ("iupr.lot_size.small", "confirm = 7", "which is 6"),
        ("iupr.lot_size.small", "value = 7", "confirm or override"),
        ("iupr.relaxed.ratio", "override = 1e999999999", "between"),
        ("iupr.minimum", "override = { other = 0.3 }", "cold_start"),
        ("iupr.lots", "override = []", "items"),
        ("iupr.relaxed.monitors", 'override = ["evapp"]', "name"),
    ],
)
def test_a_bad_entry_is_refused_by_key_and_line(key, line, why):
    with pytest.raises(InvalidInput) as refused:
        reading.strictly(f'# Ours\n["{key}"]\n{line}\nsource = "Act"', rulebook.load())
    assert why in refused.value.problems[f"{key} (line 2)"]


def test_a_file_past_the_limit_is_refused(file):
    file.write_bytes(b"#" * (reading.MOST_BYTES + 1))
    with pytest.raises(InvalidInput, match="1 MB"):
        reading.text_of(file)


def test_the_template_can_confirm_every_entry_and_keeps_what_is_in_force():
    shipped = rulebook.load()
    text = writing.template(shipped)
    assert reading.strictly(text, shipped) is shipped
    text = re.sub(r"(?m)^# ", "", text[text.index("## ") :])
    confirmed = reading.strictly(text.replace('source = ""', 'source = "Act"'), shipped)
    assert {(e.action, e.status == "U") for e in confirmed.entries.values()} == {("confirm", False)}
    assert reading.strictly(writing.template(confirmed), shipped).version == confirmed.version


def test_a_confirmation_lapses_when_the_shipped_value_changes():
    key = "iupr.lot_size.small"
    later = Rulebook("2", {key: replace(rulebook.load().entries[key], value=7, status="U")})
    book, lapsed = reading.overlay(EIGHT.replace("override = 8", "confirm = 6"), later)
    assert (book.entries[key].status, list(lapsed)) == ("U", [f"{key} (line 1)"])


def test_the_commands_apply_load_and_show_a_file(file, tmp_path):
    done = homologa("calc", "iupr-lots", "--rulebook", file, "--json", stdin=json.dumps(LOTS))
    assert done.json["values"]["min_vehicles_per_lot"] == 8
    assert not list(tmp_path.rglob("*.sqlite"))
    assert [e["value"] for e in homologa("rulebook", "load", file, "--json").json["entries"]] == [8]
    assert "overridden by the authority: Decree" in homologa("rulebook", "show").stdout
