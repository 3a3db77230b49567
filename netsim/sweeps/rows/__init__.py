"""Rows: what their columns hold, and the files that keep them."""
