import csv
import shlex

import numpy as np
import pytest

from hardspheres.cli import main


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(command, status=0):
        found = main(shlex.split(command))
        captured = capsys.readouterr()
        assert found == status, captured.err
        return captured

    return run


@pytest.fixture
def parse():
    """The columns of a CSV table, by heading."""

    def parse(text):
        header, *lines = (line for line in text.splitlines() if not line.startswith("#"))
        return dict(
            zip(
                next(csv.reader([header])), np.loadtxt(lines, delimiter=",", ndmin=2).T, strict=True
            )
        )

    return parse
