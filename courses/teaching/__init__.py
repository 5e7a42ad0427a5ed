"""What staff do to assignments and grades."""


class Refused(ValueError):
    """A change that can't be made. Its message is for the user."""
