"""The formats built on HDF5, except netCDF-4, which shares its reader with netCDF-3."""
