"""What can go wrong with an LMS. Each message is for the person who will read it."""


class Refusal(Exception):
    """We turn a browser's request down."""

    def __init__(self, message: str, status: int = 400) -> None:
        super().__init__(message)
        self.status = status


class CallFailed(Exception):
    """A call to an LMS came to nothing. `status` is that of its answer, if it gave one."""

    def __init__(self, message: str, status: int | None = None) -> None:
        super().__init__(message)
        self.status = status


class Outage(CallFailed):
    """The LMS as a whole is out of reach, so the next call would fail too."""

    def __init__(self, message: str, *, may_have_arrived: bool = False, wait_seconds: int = 0) -> None:
        super().__init__(message)
        self.may_have_arrived = may_have_arrived
        self.wait_seconds = wait_seconds


class NoToken(CallFailed):
    """The LMS gives this site no access to one of its services."""
