"""Says what a run is: its errors, values, graph, options and metrics. Nothing here runs one."""
