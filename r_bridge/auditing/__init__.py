"""Run Python and R on the same data, and give each figure a verdict."""
