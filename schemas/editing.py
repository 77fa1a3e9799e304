"""Moved to `ledger.editing`."""

from ledger.editing import edited

__all__ = ["edited"]
