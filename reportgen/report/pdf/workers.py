"""Processes that set PDFs. The first loads WeasyPrint while this one still reads the workbook and runs the rules."""

import gc
import multiprocessing
import shutil
import signal
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from reportgen.errors import MachineError
from reportgen.problems import Problem


class Workers:
    """At most `most` of them, each with one PDF at a time. Use it in a `with` block."""

    def __init__(self, most: int) -> None:
        self.most = most
        self._started: list[tuple[Any, Any, str]] = []  # each process, the way to it, and its scratch folder

    def __enter__(self) -> "Workers":
        if self.most:
            self._start()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def stop(self) -> None:
        """Also drops what they are working on. Others start when they are needed."""
        for process, connection, scratch in self._started:
            process.terminate()
            connection.close()
            process.join()
            shutil.rmtree(scratch, ignore_errors=True)  # compiled templates, and WeasyPrint's copies of the fonts
        self._started.clear()

    @property
    def scratch(self) -> str | None:
        """The first one's own folder."""
        return self._started[0][2] if self._started else None

    def typeset(self, worker: int, *arguments: object) -> Callable[[], bytes]:
        """Begins `typesetting.typeset`. The function that comes back waits for the PDF, or raises its error."""
        while len(self._started) <= worker:
            self._start()
        connection = self._started[worker][1]
        with self._unless_dead():
            connection.send(arguments)

        def outcome() -> bytes:
            with self._unless_dead():
                made: bytes | Exception = connection.recv()
            if isinstance(made, Exception):
                raise made
            return made

        return outcome

    @contextmanager
    def _unless_dead(self) -> Iterator[None]:
        """A bare broken pipe would pass for a closed standard output, and end the command without a word."""
        try:
            yield
        except (EOFError, OSError):
            self.stop()
            raise MachineError([Problem("worker_died")]) from None

    def _start(self) -> None:
        ours, theirs = multiprocessing.Pipe()
        scratch = tempfile.mkdtemp(prefix="reportgen-")
        process = multiprocessing.Process(target=_serve, args=(theirs, ours, scratch), daemon=True)
        process.start()
        theirs.close()
        self._started.append((process, ours, scratch))


def _serve(connection: Any, other_end: Any, scratch: str) -> None:
    tempfile.tempdir = scratch
    other_end.close()  # else it would wait for ever once the parent is gone
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl+C
    from reportgen.report.pdf.precompiled import compile_into
    from reportgen.report.pdf.typesetting import typeset, warm_up

    compile_into(scratch)
    with suppress(MachineError):  # the first PDF reports it
        warm_up()
    with suppress(EOFError, OSError):
        while True:
            arguments = connection.recv()
            try:
                made: bytes | Exception = typeset(*arguments)
            except Exception as error:
                made = error
            connection.send(made)
            gc.collect()
