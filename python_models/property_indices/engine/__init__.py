"""What the methods share, and the steps of a build that work on any method's results."""
