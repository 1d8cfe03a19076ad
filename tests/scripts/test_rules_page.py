from scripts.rules_page import PAGE, page


def test_the_rules_page_is_current():
    assert PAGE.read_text(encoding="utf-8") == page(), "run: python scripts/rules_page.py"
