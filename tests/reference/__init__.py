"""A slow, plain solver of the equations of docs/physics.md. README.md explains it."""
