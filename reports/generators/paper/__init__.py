"""The experiments, figures and claims of Archer, Park and Pillow (2014), measured again."""
