"""What every part of a sweep uses: errors, checks, cells, and the records of a run."""
