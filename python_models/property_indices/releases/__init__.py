"""Read, compare and verify release folders. `property_indices.publishing` writes them."""

from property_indices.releases.verification import Verification, verify

__all__ = ["Verification", "verify"]
