"""The figures of Dittmann, Hegade & Fairbairn, arXiv:2608.17003, computed by diskwake."""
