"""Exporting and erasing what the site holds about one person."""
