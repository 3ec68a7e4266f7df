"""`horizon` and `terrain`, and the tilted planes of `query` and `estimate`."""
