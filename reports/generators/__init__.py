"""The scripts that generate the reports beside this folder."""
