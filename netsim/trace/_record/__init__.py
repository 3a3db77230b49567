"""Watches a run, and writes its trace or hands on its events."""
