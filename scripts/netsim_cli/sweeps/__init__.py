"""Turns a spec into a function and its runs. `netsim.sweeps` does the rest."""
