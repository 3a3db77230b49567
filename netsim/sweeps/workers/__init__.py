"""Where runs take place: in child processes, here or on the workers of a Dask cluster."""
