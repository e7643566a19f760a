"""A study by an example's name or a file's path, and saving one without losing what a file holds."""

from pathlib import Path

from epidesk.core.errors import EpiDeskError
from epidesk.core.i18n import tr
from epidesk.core.progress import Progress, no_progress
from epidesk.files import xmile
from epidesk.files.atomic import write_atomically
from epidesk.files.workbook import NotAStudy, Opened, open_workbook, save_workbook, unmanaged_content
from epidesk.study.examples import EXAMPLES, load_example
from epidesk.study.study import Study


def open_file(path: Path, progress: Progress = no_progress, *, inspect: bool = True) -> Opened:
    """A workbook or an XMILE model, by its name's ending. `inspect` is as in `open_workbook`."""
    if not xmile.is_model_file(path):
        return open_workbook(path, progress, inspect=inspect)
    from epidesk.files.xmile.reading import open_xmile

    study, remarks = open_xmile(path)
    return Opened(study, changes=remarks, foreign=True)


def open_source(source: str | Path) -> tuple[Study, tuple[str, ...]]:
    """The study, and what its reader has to tell."""
    if source in EXAMPLES:
        return load_example(str(source)), ()
    path = Path(source)
    if not path.suffix and not path.exists():
        raise EpiDeskError(
            tr("“{name}” is neither a file nor an example. The examples are: {names}.").format(
                name=source, names=", ".join(EXAMPLES)
            )
        )
    try:
        opened = open_file(path, inspect=False)
    except NotAStudy as error:
        offer = tr("To take its dates and counts as data, open it in EpiDesk's window, or use “epidesk read”.")
        raise NotAStudy(f"{error} {offer}") from None
    return opened.study, opened.remarks


def save_source(study: Study, path: Path) -> tuple[str, ...]:
    """As a workbook or, by its name's ending, as the baseline's XMILE. It returns what the file leaves out."""
    if path.suffix.lower() not in xmile.SUFFIXES:
        save_without_loss(study, path)
        return ()
    from epidesk.files.xmile.writing import refuse_to_replace, to_xmile

    refuse_to_replace(path)
    data, remarks = to_xmile(study, study.baseline)
    write_atomically(path, data)
    return remarks


def save_without_loss(study: Study, path: Path) -> None:
    """Save, unless that would overwrite something that EpiDesk cannot write back."""
    if path.suffix.lower() != ".xlsx":
        raise EpiDeskError(tr("A workbook's name must end in .xlsx, and “{name}” does not.").format(name=path))
    if foreign := unmanaged_content(path):
        raise EpiDeskError(
            tr("{name} was not overwritten, because this would be lost: {content}. Choose another name.").format(
                name=path, content="; ".join(foreign)
            )
        )
    save_workbook(study, path)
