"""Requests to stop: signals, and a file that a job script makes."""

import signal
import threading
import time
from pathlib import Path
from typing import Any

STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGUSR1, signal.SIGHUP)


class StopRequest:
    """While entered, the stop signals only set `reason`, so that work can be saved first.

    The file is for batch scripts: launchers differ in which signals they pass on, and some die of them.
    """

    def __init__(self, file: Path | None = None) -> None:
        self.reason = ""
        self._file = file
        self._next_look = 0.0
        self._previous: dict[int, Any] = {}

    def __enter__(self) -> "StopRequest":
        if threading.current_thread() is threading.main_thread():
            for number in STOP_SIGNALS:
                # `nohup` asks for the hang-up to be ignored.
                if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:
                    self._previous[number] = signal.signal(number, self._note)
        return self

    def __exit__(self, *exception: object) -> None:
        for number, handler in self._previous.items():
            signal.signal(number, signal.SIG_DFL if handler is None else handler)

    def __bool__(self) -> bool:
        if self._file and not self.reason and time.monotonic() >= self._next_look:
            self._next_look = time.monotonic() + 0.5
            if self._file.exists():
                self.reason = "the stop file"
        return bool(self.reason)

    def _note(self, number: int, frame: object) -> None:
        self.reason = self.reason or signal.Signals(number).name
