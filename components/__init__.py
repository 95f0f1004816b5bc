"""The dashboard. Its interface is the `floquet-dashboard` command, its settings and its routes."""
