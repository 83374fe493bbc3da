"""Times the product beside what an analyst would use instead: `python -m benchmarks --help`."""
