"""The server's side of the Data view: its routes, the copies of uploads, the data folder, and the worker processes."""
