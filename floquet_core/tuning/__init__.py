"""Searches: where the modes are, and how far a knob may drift from them."""
