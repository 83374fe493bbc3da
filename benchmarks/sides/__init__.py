"""Scripts that run as one side of a comparison. Each prints its figures as a line of JSON."""
