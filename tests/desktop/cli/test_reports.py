from tests.support import homologa


def report(workspace, name, path):
    return homologa("--workspace", workspace.name, "report", "family", name, "--output", path)


def test_a_family_report_is_written_without_a_display(office, tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPROFILEIMPORTTIME", "1")
    done = report(office.workspace, "Test family", tmp_path / "family.pdf")
    assert (tmp_path / "family.pdf").read_bytes().startswith(b"%PDF")
    assert (done.returncode, "typst" in done.stderr, "PySide6" in done.stderr) == (0, True, False)


def test_an_unknown_name_or_suffix_is_refused_with_the_choices(office, tmp_path):
    for name, file, choice in (("Test", "a.pdf", "Test family"), ("Test family", "a.doc", ".xlsx")):
        done = report(office.workspace, name, tmp_path / file)
        assert (done.returncode, choice in done.stderr) == (2, True)
        assert not (tmp_path / file).exists()
