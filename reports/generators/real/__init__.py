"""The report on the real populations, with the endless sources of the wide suite beside them."""
