"""How far a set of values lies from a scan: from its conductance, or from its lines."""
