"""Which vehicle a reading is of, and where it came from."""

from PySide6.QtWidgets import QSizePolicy, QWidget

from core.workflows.readings import Stored
from desktop.gui import formats, words
from desktop.gui.i18n import tr
from desktop.gui.widgets.basic import column, label


def reading_header(stored: Stored) -> QWidget:
    record = stored.record
    source = words.source(record.source, record.simulated)
    if record.origin and record.origin.startswith(f"{source} "):  # "Simulated petrol car"
        source = ""
    facts = [source, record.origin, formats.moment(record.read_at), record.author, tr("stored")]
    header = column(
        label(stored.readout.vin or tr("No VIN"), "title"),
        label(" · ".join(filter(None, facts)), "muted"),
    )
    header.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
    return header
