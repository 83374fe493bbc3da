"""Load a build's settings, definitions and files into the tables that staging reads."""
