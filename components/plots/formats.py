"""The kinds of file that a panel exports: suffix, label and media type."""

FORMATS = {
    "csv": ("CSV table", "text/csv"),
    "nc": ("netCDF data", "application/x-netcdf"),
    "pdf": ("PDF figure", "application/pdf"),
    "svg": ("SVG figure", "image/svg+xml"),
    "png": ("PNG figure", "image/png"),
    "py": ("Python script", "text/x-python"),
}
