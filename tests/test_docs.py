"""The README, the manual and the notebooks run as written."""

import re
import shlex
from pathlib import Path

import pytest
from run_notebooks import NOTEBOOKS, execute

from hardspheres.cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.name)
def test_examples_and_links(page, tmp_path, monkeypatch, capsys):
    """A comment after a print() is what that line prints."""
    monkeypatch.chdir(tmp_path)
    for name in ("HOME", "XDG_DATA_HOME", "LOCALAPPDATA"):  # Keep out of the real SasView.
        monkeypatch.setenv(name, str(tmp_path))
    text, names = page.read_text("utf-8"), {"__name__": "example"}
    for language, code in re.findall(r"(?ms)^```(\w*)\n(.*?)^```", text):
        capsys.readouterr()
        if language == "python":
            exec(code, names)
            promised = re.findall(r"(?m)^print\(.*\)  # (.*)$", code)
            printed = capsys.readouterr().out.splitlines()
            assert [line for line in promised if line not in printed] == []
        for command in re.findall(r"(?m)^hardspheres (.*)", code if language == "sh" else ""):
            assert main(shlex.split(command, comments=True)) == 0
    for link in re.findall(r"\]\((?!http)([^)#]+)", text):
        assert (page.parent / link).exists()


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.name)
def test_notebooks(path):
    assert "image/png" in path.read_text("utf-8")
    notebook = execute(path)
    private = r"hardspheres\.|\w\._[a-z]"
    assert not any(re.search(private, cell.source) for cell in notebook.cells)
    executed = str(notebook)
    assert "image/png" in executed
    assert "traceback" not in executed.lower()  # A slider shows errors without raising.
    assert "'stderr'" not in executed
