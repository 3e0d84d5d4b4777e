"""Plugin models for SasView, and for its engine sasmodels."""

from ._curves import CHOICES, structure_factor
from ._folder import PLUGIN_NAME, write_plugin

__all__ = ["CHOICES", "PLUGIN_NAME", "structure_factor", "write_plugin"]
