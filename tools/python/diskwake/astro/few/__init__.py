"""A disk in the trajectories of FastEMRIWaveforms (FEW)."""
