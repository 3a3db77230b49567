"""Which code made a row: the user's modules and functions, their digests, and how they travel."""
