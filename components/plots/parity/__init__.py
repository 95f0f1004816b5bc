"""Reading the parity: what a resonator and a charge sensor see, and how long the baths let it last."""
