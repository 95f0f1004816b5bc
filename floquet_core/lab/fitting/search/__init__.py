"""The search for the best parameters among many false minima."""
