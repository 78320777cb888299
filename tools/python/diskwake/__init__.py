"""Relativistic disk torques on a small black hole."""
