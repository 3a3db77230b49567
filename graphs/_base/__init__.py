"""What every format and generator needs: errors, limits, labels, text and the draft graph."""
