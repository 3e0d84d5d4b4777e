"""The programs behind `hardspheres.reference`. Start them with tools/simulate.py."""

SHELL_WIDTH = 0.1
BIN_WIDTH = 0.02
