"""Real-estate price indices: the library behind the dbt project's Python models."""

__version__ = "0.2.0"
