"""Disk profiles as tables of radii, and the text files that hold them."""
