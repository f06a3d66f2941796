"""Estimates as text, frames, CSV and JSON."""
