from releases.conftest import story

__all__ = ["story"]
