"""Unequal spheres, in units of their mean diameter."""
