"""Work that runs off the GUI thread, with progress and cancel."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, Signal

from coughlab.errors import CoughLabError, explain
from coughlab.progress import Cancelled, Progress

T = TypeVar("T")


@dataclass(eq=False)
class Task:
    title: str
    key: str
    share: float = 0.0
    cancelled: bool = False
    discard: Callable[[], object] | None = None
    thread: threading.Thread = field(init=False)

    def cancel(self) -> None:
        self.cancelled = True

    def report(self, share: float) -> None:
        if self.cancelled:
            raise Cancelled
        self.share = share


class Tasks(QObject):
    """Starts tasks, and calls back on the GUI thread. A cancelled task calls nothing back."""

    changed = Signal()
    failed = Signal(str)
    _ended = Signal(object, object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.running: list[Task] = []
        self._ended.connect(self._finish, Qt.ConnectionType.QueuedConnection)

    def start(
        self,
        title: str,
        work: Callable[[Progress], T],
        done: Callable[[T], object] | None = None,
        *,
        failed: Callable[[str], object] | None = None,
        key: str = "",
        discard: Callable[[T], object] | None = None,
    ) -> Task:
        """Run `work` on a thread; it must not touch widgets.

        `title` stands beside the progress bar; without one the task runs unseen. A task cancels
        earlier ones of the same `key`. An error's message goes to `failed`, or else to the user.
        A result that comes too late for a cancelled task goes to `discard`.
        """
        if key:
            self.cancel(key)
        task = Task(title, key)

        def run() -> None:
            then: Callable[[], Any] | None = None
            try:
                result = work(task.report)
                then = partial(done, result) if done else None
                task.discard = partial(discard, result) if discard else None
            except Cancelled:
                pass
            except (CoughLabError, OSError) as error:
                then = partial(failed or self.failed.emit, explain(error))
            except Exception as error:
                then = partial(_raise, error)
            self._ended.emit(task, then)

        task.thread = threading.Thread(target=run, name=f"coughlab {title or key}", daemon=True)
        self.running.append(task)
        task.thread.start()
        self.changed.emit()
        return task

    def cancel(self, key: str) -> None:
        for task in self.running:
            if task.key == key:
                task.cancel()

    def busy(self, key: str) -> bool:
        return any(task.key == key and not task.cancelled for task in self.running)

    def stop_all(self) -> None:
        """Cancel everything and wait until it has stopped."""
        for task in self.running:
            task.cancel()
        for task in self.running:
            task.thread.join()
            if task.discard:
                task.discard()
        self.running.clear()
        self.changed.emit()

    def _finish(self, task: Task, then: Callable[[], Any] | None) -> None:
        if task not in self.running:
            return
        task.thread.join()
        self.running.remove(task)
        try:
            if then := task.discard if task.cancelled else then:
                then()
        except (CoughLabError, OSError) as error:
            self.failed.emit(explain(error))
        finally:
            self.changed.emit()


def _raise(error: Exception) -> None:
    raise error
