"""Who works at this computer. It stays outside the workspace, which several people may share."""

import getpass
import json

from core import folders
from core.errors import InvalidInput
from core.rules.inputs import Input, field, parse


class Profile(Input):
    name: str = field("Your name", min_length=1, max_length=200)
    authority: str = field("Authority", "", max_length=200)


def stored() -> Profile | None:
    try:
        return parse(Profile, json.loads((folders.data() / "profile.json").read_bytes()))
    except (OSError, ValueError, InvalidInput):
        return None


def current() -> Profile:
    """The login name stands in until the user has given one."""
    try:
        return stored() or Profile(name=getpass.getuser())
    except (OSError, KeyError):
        return Profile(name="unknown")


def save(profile: Profile) -> None:
    folder = folders.data()
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "profile.new").write_text(profile.model_dump_json(), encoding="utf-8")
    (folder / "profile.new").replace(folder / "profile.json")
