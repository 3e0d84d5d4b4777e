"""The programs behind `hardspheres.reference`. Start them with tools/simulate.py."""
