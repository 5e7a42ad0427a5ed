from django.dispatch import Signal

# A work has new effective markings. Sent with `work`, inside the transaction that holds its lock.
marked = Signal()

# The sweeper's round, every few seconds. Receivers must be quick, and hand slow work to Celery.
sweep = Signal()
