"""Comparisons of our results with published ones."""
