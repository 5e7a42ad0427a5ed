from django.dispatch import Signal

# Works have new effective markings. Sent with their `tries`, inside the transaction that holds their locks.
marked = Signal()

# The sweeper's round, every few seconds. Receivers must be quick, and hand slow work to Celery.
sweep = Signal()
