"""The double dot with a third dot that probes it."""
