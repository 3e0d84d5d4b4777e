"""Plugin models for SasView, and for its engine sasmodels."""

from ._curves import CHOICES, structure_factor
from ._curves import intensity as intensity  # For hardspheres_iq.py alone.
from ._folder import PLUGIN_NAME, write_plugin

__all__ = ["CHOICES", "PLUGIN_NAME", "structure_factor", "write_plugin"]
