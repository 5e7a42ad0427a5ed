from django.dispatch import Signal

# `user` has shown that the address on their account is theirs. Sent inside a transaction.
email_confirmed = Signal()

# Someone for whom `placeholder` keeps a place asked to get in. `site` is the address for their link.
invitation_wanted = Signal()
