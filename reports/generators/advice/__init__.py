"""The table behind the advice of ``entbench estimate``, and the report that checks it."""
