"""The Pulse view: its protocols, the traces in time, the error against the length, and the waveform."""
