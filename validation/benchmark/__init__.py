"""Time and memory, beside the peers and against fixed targets."""
