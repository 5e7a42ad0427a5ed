from django.dispatch import Signal

# Totals in an assignment may have changed. Sent with `assignment` and `enrolment_ids` (None for the whole
# class), inside the transaction that changed them.
grades_changed = Signal()
