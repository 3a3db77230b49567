"""Decides what becomes of each message and each node."""
