"""The files that the program writes: how they are read, and what they hold."""
