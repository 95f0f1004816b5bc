"""Safe access to what several formats are built on: HDF5, SQLite, zip and .npy."""
