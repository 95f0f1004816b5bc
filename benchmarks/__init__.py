"""Speed and memory: `make bench`. They need Linux, Chromium and redis-server."""
