import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.errors import InvalidInput
from core.workflows import approvals


@pytest.mark.parametrize(
    ("typed", "number", "character"),
    [
        ("E4 83R-072439 ZD", "E4 83R-072439", "ZD"),
        ("e 4  83 r – 07 2439-zd", "E4 83R-072439", "ZD"),
        ("E483R072439W", "E4 83R-072439", "W"),
        ("E4-83R-072439 ext. 2", "E4 83R-072439 Ext. 02", None),
        ("e4 * 83r07 / 09 * 2439 * 00", "E4*83R07/09*2439*00", None),
        ("E4-83R07/09/ZD-2439-01", "E4*83R07/09*2439*01", "ZD"),
        ("E4*83R07/09*2439*00/02", "E4*83R07/09*2439*00/02", None),
    ],
)
def test_numbers_are_read_as_people_type_them(workspace, typed, number, character):
    found = approvals.parsed(workspace, typed)
    assert (found["number"], found["character"]) == (number, character)
    assert (found["country"], found["mark"]) == ("Netherlands", "83R-072439")


@pytest.mark.parametrize("typed", ["E4 49R-072439", "E4 83R-0724", "E4 83R-062439 ZD", "2439"])
def test_other_numbers_are_refused(workspace, typed):
    with pytest.raises(InvalidInput, match="number"):
        approvals.parsed(workspace, typed)


def test_an_unknown_country_is_accepted_with_a_note(workspace):
    found = workspace.apply("approval-number", {"number": "E99 83R-072439"})
    assert found.values["country"] is None
    assert "no country E99" in found.reasons[1].text


def test_both_formats_give_the_same_identity(workspace):
    @given(st.integers(1, 199), st.integers(0, 999_999))
    def check(code, serial):
        for typed in (f"e{code}83r07{serial:04}", f"E{code}*83R07/09*{serial:04}*03"):
            found = approvals.parsed(workspace, typed)
            assert (found["country_number"], found["serial"]) == (code, serial)

    check()
