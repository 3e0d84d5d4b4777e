import pytest

import hardspheres as hs


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    folder = tmp_path_factory.mktemp("curves")

    def read(content, name="curve.dat", **options):
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return hs.read_curve(folder / name, **options)

    return read
