"""Opens, filters and compares traces."""
