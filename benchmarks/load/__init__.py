"""Simulated students against a real site on loopback: `python -m benchmarks.load`."""
