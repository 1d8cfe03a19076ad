import io
import json
import sys

import pytest

from core.exchange import json_input
from desktop.__main__ import main
from tests.support import SHARED, homologa, needs_shared

PLAN = '{"period": "first",\r\n "types": [{"name": "Škoda", "registrations": 5000}]}'


@pytest.fixture
def calc(monkeypatch, capsys):
    """The command's entry point in this process: status, output and errors."""

    def run(*arguments, stdin=b""):
        monkeypatch.setattr(sys, "argv", ["homologa", "calc", *map(str, arguments)])
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        with pytest.raises(SystemExit) as ended:
            main()
        return ended.value.code, *capsys.readouterr()

    return run


def assert_within(expected, actual):
    if isinstance(expected, dict):
        for key, value in expected.items():
            assert_within(value, actual[key])
    else:
        assert actual == (pytest.approx(expected) if isinstance(expected, float) else expected)


@needs_shared
@pytest.mark.parametrize(
    ("rule", "refused_fields"),
    [
        ("iupr-lots", ["registrations"]),
        ("iupr-verdict", ["numerator"]),
        ("approval-character", ["obd_thresholds", "reference_fuel"]),
        ("cop", ["nox"]),
        ("evap-mass", ["temperature_k"]),
        ("regression", ["x"]),
        *((rule, []) for rule in ("analyser-drift", "bag-mass", "carbon-balance", "lambda")),
        *((rule, []) for rule in ("cop-approval-a", "isc-tailpipe")),
    ],
)
def test_the_reference_cases_agree(calc, rule, refused_fields):
    fields = iter(refused_fields)
    for case in json.loads((SHARED / "vectors" / f"{rule}.json").read_text("utf-8")):
        status, out, err = calc(rule, "--json", stdin=json.dumps(case["input"]).encode())
        if case.get("error"):
            assert (status, out) == (2, "") and next(fields) in err, case["name"]
        else:
            assert status == 0, err
            assert_within({key: case[key] for key in ("outcome", "values")}, json.loads(out))


def test_the_real_command_reads_standard_input():
    done = homologa("calc", "iupr-lots", "--json", stdin=json.dumps(json.loads(PLAN)))
    assert (done.returncode, done.json["rule"], done.json["values"]["lots"]) == (0, "iupr-lots", 1)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_a_file_reads_the_same_in_any_unicode_encoding(calc, tmp_path, encoding):
    (tmp_path / "in.json").write_bytes(PLAN.encode(encoding))
    status, out, _ = calc("iupr-lots", tmp_path / "in.json")
    assert status == 0
    assert "IUPR sampling plan: sample" in out and "required_types: Škoda" in out


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b" ", "empty"),
        (b"[]", "one JSON object"),
        (b'{"period":\n  first}', "Line 2, column 3"),
        (b'{"period": "first", "period": "later"}', '"period" stands twice'),
        (PLAN.encode("cp1252"), "Line 2 is not Unicode"),
        (b"[" * 200_000, "nested too deeply"),
        (PLAN.replace("5000", "NaN").encode(), "types.0.registrations"),
        (PLAN.replace("5000", "9" * 5000).encode(), "types.0.registrations"),
        (PLAN.replace("period", "periode").encode(), "periode"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_input_is_refused_with_its_cause(calc, content, message):
    status, out, err = calc("iupr-lots", "--json", stdin=content)
    assert (status, out) == (2, "") and message in err


def test_input_past_the_size_limit_is_refused(calc):
    status, _, err = calc("iupr-lots", stdin=PLAN.encode() + b" " * json_input.LIMIT_MB * 10**6)
    assert status == 2 and "larger than" in err


def test_a_missing_file_cannot_be_done(calc, tmp_path):
    status, _, err = calc("iupr-lots", tmp_path / "absent.json")
    assert status == 1 and "absent.json" in err


def test_a_misspelt_rule_gets_a_suggestion(calc):
    status, _, err = calc("iupr-lot")
    assert status == 2 and "Did you mean iupr-lots?" in err


def test_every_listed_rule_has_a_schema(calc):
    names = [rule["name"] for rule in json.loads(calc("--list", "--json")[1])]
    assert "iupr-verdict" in names
    assert [line.split()[0] for line in calc("--list")[1].splitlines()] == names
    for name in names:
        assert json.loads(calc(name, "--schema")[1])["properties"]
