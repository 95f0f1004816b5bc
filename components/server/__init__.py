"""The application and what it needs to answer requests: routes, exports, the cache and the limits on work."""
