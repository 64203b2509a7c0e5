"""A study's scores as tables for people."""
