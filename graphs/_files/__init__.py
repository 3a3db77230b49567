"""Unpacks, recognises, loads and saves. The formats themselves know nothing of files."""
