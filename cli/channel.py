"""A connection that waitress does not watch while its own thread is sending."""

from waitress.channel import HTTPChannel


class PatientChannel(HTTPChannel):
    """Waitress's loop would spin meanwhile, and take the interpreter from the threads that have work."""

    _sending = False

    def writable(self) -> bool:
        return not self._sending and super().writable()

    def _flush_some(self, do_close: bool = True) -> bool:
        # A thread that leaves something unsent wakes the loop afterwards.
        self._sending = True
        try:
            return super()._flush_some(do_close)  # pyright: ignore
        finally:
            self._sending = False
