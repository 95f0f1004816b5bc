"""One file a format. Each turns a file into columns, and leaves the grid to `gridding`."""
