"""From measured scans to the parameters of a device, in the units of a lab."""
