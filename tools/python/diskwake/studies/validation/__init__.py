"""Comparisons of our results with published ones, and of our models with each other."""
