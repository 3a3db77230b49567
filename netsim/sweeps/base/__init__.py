"""What every part of a sweep uses: its errors, and the spelling and order of values."""
