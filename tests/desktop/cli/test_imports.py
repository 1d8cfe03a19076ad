from tests.support import homologa


def test_a_dry_run_needs_no_type_and_creates_no_workspace(tmp_path):
    (path := tmp_path / "a.csv").write_text("Car,NOx\nred,0.04\n")
    command = ("--workspace", tmp_path / "w.sqlite", "results", "import", path, "--dry-run")
    refused = homologa(*command)
    assert (refused.returncode, "--map" in refused.stderr) == (2, True)
    (row,) = homologa(*command, "--map", "nox=nox:g/km", "--json").json["rows"]
    assert (row["vin"], row["date"], row["results"]) == (None, None, {"nox": 40})
    assert not (tmp_path / "w.sqlite").exists()


def test_results_without_a_vin_go_to_an_imported_type(tmp_path):
    (path := tmp_path / "a.csv").write_text(
        "Family,Make,Type,Registrations,Reference mass (kg),Fuel\nF,M,Hatch,5,1300,E10\n"
    )
    assert homologa("family", "import", path, "--json").json["added"] == 1
    path.write_text("CO (mg/km)\n400\n")
    command = ("results", "import", path, "--purpose", "approval", "--json")
    assert "--type" in homologa(*command).stderr
    assert homologa(*command, "--type", "f/hatch").json["added"] == 1
