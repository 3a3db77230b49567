"""Expander decomposition, and routing within a cluster."""
