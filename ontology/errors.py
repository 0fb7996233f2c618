"""The one family of errors that the command line and the web app turn into messages."""


class OnomastError(Exception):
    """Work that could not be done. The message is one line with place, cause and remedy."""


class UnreadableInputError(OnomastError):
    """A file or feed that cannot be read at all."""


class UnusableRecordError(OnomastError):
    """One record that parses but cannot be stored. It is rejected, and the rest of the file is loaded."""


class NotFoundError(OnomastError):
    """No such record, cluster or decision."""


class StoreError(OnomastError):
    """The store or its server cannot be opened, read or written."""


class StoreBusyError(StoreError):
    """Another writer holds the store."""


class StoreDamagedError(StoreError):
    """A part of the store is missing, or is not as it was written."""

    def __init__(self, place: object, cause: str) -> None:
        super().__init__(place, cause)
        self.place, self.cause = str(place), cause

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}. The store is damaged: run `onomast check`, which names the way back."
