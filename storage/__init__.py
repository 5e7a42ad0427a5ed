"""Statements that are compiled once, for the few that every submission runs.

Django builds a query's SQL anew at each call, and PostgreSQL plans it anew. On deadline night that costs
several times more than the marking. Everywhere else, use the ORM as it is.
"""
