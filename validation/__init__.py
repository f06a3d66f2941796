"""What proves the numbers. It runs from a checkout, and is not installed."""
