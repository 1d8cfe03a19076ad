"""Chooses an editor for each field of an input model, and lays out groups and rows of them."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import partial
from textwrap import fill
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFormLayout, QFrame, QHBoxLayout, QLabel, QVBoxLayout, QWidget

from desktop.gui import typed
from desktop.gui.i18n import tr
from desktop.gui.widgets import editors
from desktop.gui.widgets.basic import button, label, row
from desktop.gui.widgets.editors import Choices, Editor, Notify, Problems


@dataclass(frozen=True)
class Options:
    notify: Notify
    choices: Mapping[str, Choices]  # by the field's path, without row numbers
    hidden: Collection[str]


def _unwrap(kind: Any) -> tuple[Any, bool]:
    """The type without Annotated and None, and whether it may be None."""
    if get_origin(kind) is Annotated:
        return _unwrap(get_args(kind)[0])
    if get_origin(kind) in (Union, UnionType):
        others = [option for option in get_args(kind) if option is not NoneType]
        return _unwrap(others[0])[0], NoneType in get_args(kind)
    return kind, False


def _joined(path: str, name: object) -> str:
    return f"{path}.{name}" if path else str(name)


def _listed(kind: Any, path: str, options: Options) -> Choices | None:
    if path in options.choices or get_origin(kind) is not Literal:
        return options.choices.get(path)
    return [(value, tr(str(value))) for value in get_args(kind)]


def _conversions(kind: Any) -> tuple[Callable[[str], Any], Callable[[Any], str]]:
    if kind in (int, float, Decimal):
        return partial(typed.number, whole=kind is int), typed.number_text
    return (typed.day, typed.day_text) if kind is date else (str, str)


def _is_model(kind: Any) -> bool:
    return isinstance(kind, type) and issubclass(kind, BaseModel)


def _editor(annotation: Any, path: str, options: Options, title: str = "") -> Editor:
    kind, optional = _unwrap(annotation)
    notify = options.notify
    if get_origin(kind) in (list, tuple):
        item = _unwrap(get_args(kind)[0])[0]
        if _is_model(item) or get_origin(item) in (dict, list):
            return Rows(notify, lambda: _editor(item, path, options))
        if (listed := _listed(item, path, options)) is not None:
            return editors.Ticks(notify, listed, as_mapping=False)
        return editors.Lines(notify, *_conversions(item))
    if get_origin(kind) is dict:
        key, item = (_unwrap(argument)[0] for argument in get_args(kind))
        listed = _listed(key, path, options)
        if item is bool and listed is not None:
            return editors.Ticks(notify, listed, as_mapping=True)
        return Rows(
            notify,
            lambda: _editor(item, f"{path}.value", options),
            lambda: editors.Choice(notify, listed, False) if listed else editors.Line(notify),
        )
    if _is_model(kind):
        return Group(kind, path, options, optional)
    if (listed := _listed(kind, path, options)) is not None:
        return editors.Choice(notify, listed, optional)
    if kind is bool and optional:
        return editors.Choice(notify, [(True, tr("Yes")), (False, tr("No"))], True)
    if kind is bool:
        return editors.Tick(notify, title)
    return editors.Day(notify) if kind is date else editors.Line(notify, *_conversions(kind))


def _take(path: str, problems: Problems) -> str:
    keys = [key for key in problems if key == path or key.startswith(f"{path}.")]
    return " ".join(problems.pop(key) for key in keys)


class Group(Editor):
    wide = True

    def __init__(
        self, model: type[BaseModel], path: str, options: Options, optional: bool = False
    ) -> None:
        self.widget = self.control = QWidget()
        self._optional = optional
        self.fields: dict[str, Editor] = {}
        self.errors: dict[str, QLabel] = {}
        self._kept: dict[str, Any] = {}  # the values of hidden fields
        self._hidden = {n for n in model.model_fields if _joined(path, n) in options.hidden}
        self._layout = QFormLayout(self.widget)
        self._layout.setContentsMargins(12 if path else 0, 0, 0, 0)
        self._layout.setVerticalSpacing(5)
        self._layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        for name, info in model.model_fields.items():
            if name not in self._hidden:
                self._add(name, info, _joined(path, name), options)
        self._untouched = self._given("", {})

    def _add(self, name: str, info: FieldInfo, path: str, options: Options) -> None:
        extra = info.json_schema_extra if isinstance(info.json_schema_extra, dict) else {}
        title = tr(info.title or name) + (f", {extra['unit']}" if extra.get("unit") else "")
        editor: Editor = editors.Text(options.notify)
        if not extra.get("multiline"):
            editor = _editor(info.annotation, path, options, title)
        if not info.is_required():
            editor.set(info.get_default(call_default_factory=True))
        editor.control.setAccessibleName(title)
        caption = label("" if isinstance(editor, editors.Tick) else title)
        # Broken here, because the layout would cut a wrapped caption's last line, with its unit.
        if not editor.wide:
            caption.setWordWrap(False)
            caption.setText(fill(caption.text(), 34))
        if editor.wide:
            self._layout.addRow(caption)
            self._layout.addRow(editor.widget)
        else:
            self._layout.addRow(caption, editor.widget)
        if info.description:
            hint = label(tr(info.description), "muted")
            hint.setAlignment(Qt.AlignmentFlag.AlignTop)  # close to the field that it explains
            editor.control.setAccessibleDescription(hint.text())
            self._add_below(editor, hint)
        self.fields[name], self.errors[name] = editor, label("", "error")
        self._add_below(editor, self.errors[name])
        self._layout.setRowVisible(self.errors[name], False)

    def _add_below(self, editor: Editor, text: QLabel) -> None:
        if editor.wide:
            self._layout.addRow(text)
        else:
            # A row without a caption stays as high as its text would be in a narrow column.
            self._layout.addRow(QLabel(), text)

    def set(self, value: Any) -> None:
        for name, item in dict(value or {}).items():
            if name in self.fields:
                self.fields[name].set(item)
            elif name in self._hidden:
                self._kept[name] = item

    def _given(self, path: str, problems: Problems) -> dict[str, Any]:
        read = {n: editor.read(_joined(path, n), problems) for n, editor in self.fields.items()}
        return {name: value for name, value in read.items() if value is not None}

    def read(self, path: str, problems: Problems) -> Any:
        given = self._given(path, problems)
        if self._optional and given == self._untouched:
            return None
        return self._kept | given

    def mark(self, path: str, problems: Problems) -> None:
        for name, editor in self.fields.items():
            editor.mark(_joined(path, name), problems)
            self.errors[name].setText(_take(_joined(path, name), problems))
            self._layout.setRowVisible(self.errors[name], bool(self.errors[name].text()))


class Rows(Editor):
    """A list that grows and shrinks or, with an editor for keys, a mapping."""

    wide = True

    def __init__(
        self, notify: Notify, item: Callable[[], Editor], key: Callable[[], Editor] | None = None
    ) -> None:
        self._notify, self._item, self._key = notify, item, key
        self.rows: list[tuple[Editor | None, Editor, QWidget]] = []
        self.widget = QWidget()
        self.control = self.add_button = button(tr("Add a row"), self.add)
        self._layout = QVBoxLayout(self.widget)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.addWidget(row(self.add_button, None))

    def add(self) -> None:
        key, item, frame = self._key() if self._key else None, self._item(), QFrame()
        layout = QHBoxLayout(frame)
        if item.wide:
            frame.setFrameShape(QFrame.Shape.StyledPanel)
        else:
            layout.setContentsMargins(0, 0, 0, 0)
        for editor in filter(None, (key, item)):
            layout.addWidget(editor.widget, 2 if editor.wide else 1)
        layout.addWidget(button(tr("Remove"), lambda: self._remove(frame)))
        self._layout.insertWidget(len(self.rows), frame)
        self.rows.append((key, item, frame))
        self._notify()

    def _remove(self, frame: QWidget) -> None:
        self.rows = [entry for entry in self.rows if entry[2] is not frame]
        self._layout.removeWidget(frame)
        frame.hide()
        frame.deleteLater()
        self._notify()

    def set(self, value: Any) -> None:
        for _, _, frame in self.rows:
            self._remove(frame)
        for name, item in value.items() if isinstance(value, Mapping) else enumerate(value or ()):
            self.add()
            key, editor, _ = self.rows[-1]
            editor.set(item)
            if key:
                key.set(name)

    def read(self, path: str, problems: Problems) -> Any:
        read = {}
        for place, (key, item, _) in enumerate(self.rows):
            name = key.get() if key else place
            if name is None or name in read:
                problems[path] = tr("Give each row a name of its own.")
            else:
                read[name] = item.read(_joined(path, name), problems)
        return (read if self._key else list(read.values())) or None

    def mark(self, path: str, problems: Problems) -> None:
        for place, (key, item, _) in enumerate(self.rows):
            item.mark(_joined(path, key.get() if key else place), problems)
