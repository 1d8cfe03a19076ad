"""All visible text passes through here."""

from pathlib import Path

from PySide6.QtCore import QCoreApplication, QLibraryInfo, QLocale, QTranslator

import resources

CONTEXT = "Homologa"


def tr(text: str) -> str:
    return QCoreApplication.translate(CONTEXT, text)


def install(locale: QLocale, folder: Path = resources.ROOT / "translations") -> list[QTranslator]:
    """Ours for this language, if there is one, and then Qt's own for its dialogs."""
    installed = []
    qt = QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)
    for name, place in (("homologa", str(folder)), ("qtbase", qt)):
        translator = QTranslator(QCoreApplication.instance())
        if not translator.load(locale, name, "_", place):
            break
        QCoreApplication.installTranslator(translator)
        installed.append(translator)
    return installed
