"""Longer chains: the finite chain's spectrum and end modes, and the infinite chain's gaps and invariants."""
