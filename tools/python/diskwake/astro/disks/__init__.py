"""Disks in physical units: tabulated ones, the alpha and beta disks, and readers of files."""
