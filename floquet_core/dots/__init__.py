"""The double dot alone: its two parity sectors, and all that follows from them."""
