from django.dispatch import Signal

# `user` has shown that the address on their account is theirs. Sent inside a transaction.
email_confirmed = Signal()
