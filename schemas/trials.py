"""Moved to `ledger.trials`."""

from ledger.trials import with_default_criteria

__all__ = ["with_default_criteria"]
