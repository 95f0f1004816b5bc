"""Measured data: reading what labs record, and fitting the model to it."""
