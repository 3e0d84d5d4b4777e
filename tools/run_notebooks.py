"""Execute the notebooks, and store their outputs in place."""

from pathlib import Path

import nbformat
from nbclient import NotebookClient

NOTEBOOKS = sorted((Path(__file__).resolve().parents[1] / "notebooks").glob("*.ipynb"))


def execute(path: Path) -> nbformat.NotebookNode:
    notebook = nbformat.read(path, as_version=4)
    client = NotebookClient(notebook, timeout=300, record_timing=False)
    # When nbclient plays the part of an output widget, it can miss the cell's reply and stall.
    client.comm_open_handlers.clear()
    client.execute()
    return notebook


def without_widgets(notebook: nbformat.NotebookNode) -> nbformat.NotebookNode:
    """A widget is dead without its kernel, and shows on a git host as a line of noise."""
    notebook.metadata = {"kernelspec": notebook.metadata.kernelspec}
    for cell in notebook.cells:
        if "slider" in cell.metadata.get("tags", ()):
            cell.outputs = [output for output in cell.outputs if output.output_type == "stream"]
    return notebook


if __name__ == "__main__":
    for path in NOTEBOOKS:
        nbformat.write(without_widgets(execute(path)), path)
        print(path.name)
