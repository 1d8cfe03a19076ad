"""Slips of typing in JSON and TOML are named as such."""

import pytest

from core import rulebook
from core.errors import InvalidInput
from core.exchange import json_input
from core.own_rulebook import reading


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"a": 1,\n}', "No comma may follow"),
        ('// mine\n{"a": 1}', "no comments"),
        ("{“a”: 1}", "straight double"),
        ('{"a": 1,5}', "decimal point"),
    ],
)
def test_a_slip_in_json_is_named(tmp_path, text, message):
    (path := tmp_path / "a.json").write_text(text, "utf-8")
    with pytest.raises(InvalidInput, match=message):
        json_input.read(path)


def test_an_invisible_character_in_a_rulebook_is_named():
    with pytest.raises(InvalidInput, match=r"line 2.*no-break space"):
        reading.strictly('["iupr.period_months"]\nconfirm =\u00a018', rulebook.load())
