from zipfile import ZipFile

import pytest

from scripts import wheelhouse


def wheel(folder, name, *needs):
    lines = [f"Name: {name}", "Version: 1.0", *(f"Requires-Dist: {need}" for need in needs)]
    with ZipFile(folder / f"{name}-1.0-py3-none-any.whl", "w") as file:
        file.writestr(f"{name}-1.0.dist-info/METADATA", "\n".join(lines))


@pytest.mark.parametrize(
    ("platform", "python", "wanted", "lacking"),
    [
        ("linux", "3.12", "app", set()),
        ("windows", "3.12", "app", {"colorama"}),
        ("macos", "3.11", "app", {"backport"}),
        ("linux", "3.12", "app[db]", {"driver"}),
        ("linux", "3.12", "app>1", {"app>1"}),
    ],
)
def test_the_folder_is_checked_for_the_target(tmp_path, platform, python, wanted, lacking):
    wheel(tmp_path, "app", "The-Lib>=1", "the-lib[fast]; extra == 'db'")
    needs = ("colorama; platform_system == 'Windows'", "backport; python_version < '3.12'")
    wheel(tmp_path, "the_lib", *needs, "driver; extra == 'fast'", "app")
    target = wheelhouse.environment(platform, python)
    assert wheelhouse.missing(tmp_path, wanted, target) == lacking


def test_a_folder_with_other_wheels_is_refused(tmp_path, capsys):
    wheel(tmp_path, "old")
    with pytest.raises(SystemExit):
        wheelhouse.main([str(tmp_path)])
    assert "not an empty folder" in capsys.readouterr().err
