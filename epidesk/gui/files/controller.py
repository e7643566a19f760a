"""Open, Save and Save As, off the GUI thread, without ever losing work."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEventLoop, QObject, QTimer
from PySide6.QtWidgets import QWidget

from epidesk.core.errors import EpiDeskError
from epidesk.core.i18n import tr
from epidesk.core.progress import Progress
from epidesk.files.sharing import Lock, lock_on
from epidesk.files.source import open_file
from epidesk.files.workbook import NotAStudy, Opened, open_workbook, save_workbook, unmanaged_content
from epidesk.gui.files import prompts, recent
from epidesk.gui.files.autosave import Autosave, Copy
from epidesk.gui.files.disk_changes import Stamp, Watch, stamp
from epidesk.gui.files.prompts import Obstacle
from epidesk.gui.state.document import Document
from epidesk.gui.state.jobs import Jobs, Worker
from epidesk.gui.state.notices import Notices
from epidesk.study.study import Study


class FileController(QObject):
    def __init__(
        self,
        parent: QWidget,
        document: Document,
        jobs: Jobs,
        notices: Notices,
        import_data: Callable[[Path], None],
    ) -> None:
        super().__init__(parent)
        self._import_data = import_data
        self._parent, self._document, self._jobs, self._notices = parent, document, jobs, notices
        self._opener, self._saver = Worker(jobs, self), Worker(jobs, self)
        self._watch = Watch(self, lambda: self._saver.job is not None)
        self._watch.changed.connect(lambda: self._when_free(self._offer_reload))
        self.autosave = Autosave(document, self._watch, jobs, self)
        self.autosave.failed.connect(self._autosave_failed)
        self._ours: tuple[Path, Stamp | None] | None = None
        """The last file written, which has nothing of anyone else's for as long as its stamp stays."""
        self._ignored: Lock | None = None
        """A stale lock that the user has already saved over."""
        self._dropped: Study | None = None
        self._loads = 0
        self._waiting = False
        self._deferred: list[Callable[[], object]] = []
        self._patience = QTimer(self, interval=300)
        self._patience.timeout.connect(self._catch_up)
        self._document.replaced.connect(self._replaced)
        if path := self._document.path:
            self._watch.follow(path, stamp(path))

    def _when_free(self, show: Callable[[], object]) -> None:
        """Nothing pops up over a presentation, unless the user is waiting for it."""
        if self._notices.presenting and not self._waiting:
            self._deferred.append(show)
            self._patience.start()
        else:
            show()

    def _catch_up(self) -> None:
        if not self._notices.presenting:
            self._patience.stop()
            while self._deferred:
                self._deferred.pop(0)()

    def _warn(self, message: str) -> None:
        self._when_free(partial(prompts.warn, self._parent, message))

    def _replaced(self) -> None:
        path = self._document.path
        self._dropped, self._loads = None, self._loads + 1
        self._watch.follow(path, stamp(path) if path else None)
        self._opener.cancel()
        self.autosave.forget()
        self._notices.clear()

    def recent(self) -> list[Path]:
        return recent.files()

    def _usual_folder(self) -> Path:
        return prompts.usual_folder(*(each.parent for each in recent.files()))

    def choose(self) -> Path | None:
        return prompts.choose_to_open(self._parent, self._usual_folder())

    def open(self, path: Path) -> None:
        """The file is read first, so that one that cannot be opened costs neither a question nor the open study."""
        path = Path(path).absolute()

        def failed(message: str) -> None:
            if stamp(path) is None:
                recent.forget(path)
            self._warn(message)

        def work(progress: Progress) -> Callable[[], None]:
            try:
                return partial(self._take, path, stamp(path), open_file(path, progress))
            except NotAStudy as error:
                return partial(self._offer_as_data, path, str(error))

        self._opener.start(tr("Opening {name}…").format(name=path.name), work, self._when_free, failed)

    def _offer_as_data(self, path: Path, reason: str) -> None:
        offer = tr("Its dates and counts can be taken as data. You will see a preview, and can point at the columns.")
        if prompts.ask(self._parent, reason, offer, tr("Import as data…")):
            self._import_data(path)

    def _take(self, path: Path, version: Stamp | None, opened: Opened) -> None:
        if not self.confirm_discard():
            return
        if stamp(path) not in (version, None):  # it was saved meanwhile, perhaps in answer to that question
            self.open(path)
            return
        self._document.load(opened.study, path)
        self._watch.follow(path, version)
        recent.remember(path)
        self._notices.tell(tr("Opened {name}.").format(name=path.name))
        if opened.remarks or opened.unmanaged:
            details = partial(prompts.show_details, self._parent, path.name, opened)
            copy = [(tr("Save a copy…"), partial(self._save_elsewhere, beside=True))] if opened.lock else []
            self._notices.say(prompts.summary(opened), [(tr("Details…"), details), *copy])

    def _offer_reload(self) -> None:
        if (path := self._document.path) and stamp(path) != self._watch.known:
            text = tr("{name} was changed by another program.").format(name=path.name)
            self._notices.say(text, [(tr("Reload"), partial(self.open, path))])

    def save(self) -> None:
        path = self._document.path
        if path and path.suffix.lower() == ".xlsx":
            self._save_to(path)
        else:
            self.save_as()

    def save_as(self) -> None:
        self._save_elsewhere(beside=False)

    def _save_elsewhere(self, *, beside: bool) -> None:
        """`beside` suggests a new name, since the present one must not be saved over."""
        current = self._document.path
        folder = current.parent if current else self._usual_folder()
        stem = current.stem if current else prompts.file_stem(self._document.study.title)
        name = f"{stem}{' (EpiDesk)' * beside}.xlsx"
        if path := prompts.choose_to_save(self._parent, folder / name):
            self._save_to(path.absolute())

    def _save_to(self, path: Path, *, checked: bool = False) -> None:
        study, loads = self._document.study, self._loads
        is_open, known = path == self._document.path, self._watch.known

        def work(progress: Progress) -> Obstacle | None:
            found = stamp(path)
            if not checked and found:
                theirs = self._ours != (path, found)
                unmanaged = unmanaged_content(path, progress) if theirs else ()
                lock = lock_on(path)
                obstacle = Obstacle(
                    theirs and is_open and found != known, unmanaged, None if lock == self._ignored else lock
                )
                if obstacle.changed or obstacle.unmanaged or obstacle.lock:
                    return obstacle
            save_workbook(study, path, progress)
            self._ours = path, stamp(path)  # set here, so that a save queued behind this one sees it
            return None

        def done(obstacle: Obstacle | None) -> None:
            if obstacle:
                self._when_free(partial(self._ask_about, path, obstacle))
            elif loads == self._loads:
                self._saved(study, path)

        self._saver.start(
            tr("Saving {name}…").format(name=path.name),
            work,
            done,
            lambda message: self._when_free(partial(self._not_saved, message)),
        )

    def _saved(self, study: Study, path: Path) -> None:
        self._document.mark_saved(study, path)
        self._watch.follow(path, self._ours[1] if self._ours else None)
        if not self._document.modified:
            self.autosave.forget()
        recent.remember(path)
        self._notices.clear()
        self._notices.tell(tr("Saved {name}.").format(name=path.name))

    def _ask_about(self, path: Path, obstacle: Obstacle) -> None:
        answer = prompts.ask_about_obstacle(self._parent, path, obstacle)
        if answer:
            self._save_elsewhere(beside=True)
        elif answer is False:
            if obstacle.lock and not obstacle.lock.held:
                self._ignored = obstacle.lock
            self._save_to(path, checked=True)

    def _not_saved(self, message: str) -> None:
        if prompts.ask(self._parent, message, tr("Your work is still open."), tr("Save as…")):
            self._save_elsewhere(beside=False)

    def _await_save(self) -> None:
        """Keep the window alive until no save is under way, including any that a question leads to."""
        loop = QEventLoop()
        self._jobs.changed.connect(loop.quit)
        self._waiting = True
        try:
            while self._saver.job:
                loop.exec()
        finally:
            self._waiting = False
            self._jobs.changed.disconnect(loop.quit)

    def confirm_discard(self) -> bool:
        """Whether the open study may go. If the user chooses to save it, this returns once it is saved."""
        if self._waiting:
            return False
        self._await_save()
        document = self._document
        if not document.modified:
            return True
        name = document.path.name if document.path else document.study.title
        question = tr("Save the changes to “{name}”?").format(name=name)
        answer = prompts.ask(self._parent, question, tr("Otherwise they will be lost."), tr("Save"), tr("Don't save"))
        if answer:
            self.save()
            self._await_save()
            return not document.modified
        if answer is False:
            self._dropped = document.study
        return answer is False

    def autosave_now(self) -> None:
        self.autosave.now()

    def _autosave_failed(self, reason: str) -> None:
        if not self._notices.presenting:
            self._notices.tell(tr("No recovery copy could be made. {reason}").format(reason=reason))

    def offer_recovery(self) -> None:
        if copy := self.autosave.abandoned():
            self._when_free(partial(self._offer, copy))

    def _offer(self, copy: Copy) -> None:
        name, path, known = copy.origin()
        answer = prompts.ask_to_recover(self._parent, name, copy.made())
        try:
            if answer is False:
                copy.remove()
                self.offer_recovery()
            elif answer and self.confirm_discard():
                self._document.load(open_workbook(copy.workbook, inspect=False).study, path, modified=True)
                self._watch.follow(path, known)
                self.autosave.now()  # before the old copy goes, so that there is always one
                copy.remove()
        except EpiDeskError as error:
            self._warn(str(error))
        finally:
            copy.release()

    def shutdown(self) -> None:
        """The recovery copy stays only if unsaved work ends without its user having said so."""
        self._patience.stop()
        self._deferred.clear()
        self._watch.follow(None)
        self.autosave.shutdown(keep=self._document.modified and self._document.study is not self._dropped)
