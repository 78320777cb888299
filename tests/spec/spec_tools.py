"""Helpers of the spec tests."""

import pytest


def named(cases):
    """Parametrize `case` by the values of a dict, under its keys."""
    return pytest.mark.parametrize("case", cases.values(), ids=cases.keys())
