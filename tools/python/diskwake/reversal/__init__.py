"""Where a survey's net torque is negative, and whether that depends on the model's choices."""
