"""Commands that use the solver: the paper's figures, the reversal map and the validation."""
