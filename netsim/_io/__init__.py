"""Writes files whole, and cells that are safe in spreadsheets."""
