from scripts.rules_page import PAGE, page


def test_the_rules_page_is_current():
    assert PAGE.read_text(encoding="utf-8") == page(), "run: python scripts/rules_page.py"


def test_every_rule_has_a_clause_an_explanation_and_its_place_in_the_docs():
    from core.rules import registry
    from tests.support import ROOT

    page = (ROOT / "docs" / "rules.md").read_text(encoding="utf-8")
    for rule in registry.rules().values():
        assert rule.clause.startswith(("R83", "R49")), rule.name
        assert rule.doc and f"`{rule.name}`" in page, rule.name
