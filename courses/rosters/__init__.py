"""Rosters. Only `planning` and `applying` use Django, so that the command line reads a file with no site."""
