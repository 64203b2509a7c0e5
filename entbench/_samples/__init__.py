"""A user's own samples: estimate, mutual information, compare and curve, on one driver."""
