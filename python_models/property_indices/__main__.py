"""`python -m property_indices` is `propindex`."""

from property_indices.cli import main

if __name__ == "__main__":
    main(prog_name="propindex")
