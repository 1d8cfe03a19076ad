"""Collects the window's texts for translators: python scripts/translations.py LANGUAGE

Writes resources/translations/homologa_LANGUAGE.ts, keeping what is translated already.
"""

import ast
import sys
from pathlib import Path
from xml.etree import ElementTree

from desktop.gui.i18n import CONTEXT

ROOT = Path(__file__).parent.parent


def texts() -> list[str]:
    """What tr() is given, and the titles and hints of fields, which forms pass through it."""
    found = set()
    for path in (*ROOT.glob("desktop/**/*.py"), *ROOT.glob("core/**/*.py")):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("tr", "field"):
                parts = [*node.args[:1], *(k.value for k in node.keywords if k.arg == "hint")]
                found |= {p.value for p in parts if isinstance(p, ast.Constant)}
    return sorted(text for text in found if isinstance(text, str) and text)


def write(path: Path, language: str) -> None:
    messages = ElementTree.parse(path).iter("message") if path.exists() else ()
    known = {m.findtext("source"): m.findtext("translation") for m in messages}
    root = ElementTree.Element("TS", version="2.1", language=language)
    context = ElementTree.SubElement(root, "context")
    ElementTree.SubElement(context, "name").text = CONTEXT
    for text in texts():
        message = ElementTree.SubElement(context, "message")
        ElementTree.SubElement(message, "source").text = text
        state = {} if known.get(text) else {"type": "unfinished"}
        ElementTree.SubElement(message, "translation", state).text = known.get(text)
    ElementTree.indent(root)
    path.parent.mkdir(exist_ok=True)
    ElementTree.ElementTree(root).write(path, encoding="utf-8", xml_declaration=True)


if __name__ == "__main__":
    write(ROOT / "resources" / "translations" / f"homologa_{sys.argv[1]}.ts", sys.argv[1])
