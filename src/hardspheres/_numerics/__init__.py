"""Blocks, sampling, inversion and the tuned loops. There is no physics here."""
