"""Statistics of samples: the bootstrap, rarefaction, differences and independence."""
