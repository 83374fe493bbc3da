"""One folder for each method. Nothing imports one by name: `definitions.registry` finds them."""
