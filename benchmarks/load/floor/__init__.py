"""The floor: a bare Django view that stores a row, and a Celery task that updates it.

It is served by the same commands, database and broker as the site, with no middleware.
"""
