"""What the Tune view shows: the best operating points, T2* along a line, and the settings sheet."""
