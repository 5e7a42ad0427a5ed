"""Measures the marker on simulated students: `python -m benchmarks.marking`.

The students' arithmetic shares no code with the product. All that they take from it is the fluid table
that a real student would see.
"""
