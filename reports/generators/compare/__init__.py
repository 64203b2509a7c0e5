"""False alarms, power and interval coverage of ``entbench compare``, on real populations."""
