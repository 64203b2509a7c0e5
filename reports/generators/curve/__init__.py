"""How often the band of ``entbench curve`` holds the truth, on real populations."""
