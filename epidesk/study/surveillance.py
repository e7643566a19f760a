"""Making a surveillance study from a file's counts, and its own edits."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date

from epidesk.core.errors import EpiDeskError
from epidesk.core.formats import format_date
from epidesk.core.frozen import FrozenMap
from epidesk.core.i18n import tr
from epidesk.core.weeks import week_name
from epidesk.study.step import Step
from epidesk.study.study import Scenario, Source, Study
from epidesk.surveillance.counts import Counts, Level
from epidesk.surveillance.diseases import disease_in, disease_title
from epidesk.surveillance.rt import DISEASES
from epidesk.surveillance.watch import revision
from epidesk.surveillance.watch.definition import MODEL_KEY, SERIES, Watch

_DISEASES = (*map(disease_in, DISEASES), "")
"""Each choice of the disease, by the key that a file gives it."""
_MOST_CELLS = 5_000_000
"""More days than this, over all places, would not fit a workbook's sheet. They are kept by week."""


def _kept(counts: Iterable[Counts]) -> tuple[Counts, ...]:
    found = {each.series: each.weekly if each.values.size > _MOST_CELLS else each for each in counts}
    return tuple(found[name] for name in SERIES if name in found and found[name].weekly.periods)


def watch_of(study: Study) -> Watch | None:
    """None for any other kind of study."""
    return study.definition if isinstance(study.definition, Watch) else None


def surveillance_study(
    counts: Iterable[Counts], title: str = "", sources: Sequence[Source] = (), region: str = "", disease: str = ""
) -> Study:
    """`region` is a code or a name, and `disease` any text that may name it, unless the title does.

    One city's or one state's list of patients opens on that place, and compares the cities of its state.
    """
    if not (tables := _kept(counts)):
        raise EpiDeskError(tr("Surveillance needs at least one whole week of cases, admissions or deaths."))
    watch, defaults, disease = Watch(tables), {}, disease_in(title) or disease_in(disease)
    if disease in _DISEASES:
        defaults["disease"] = float(_DISEASES.index(disease))
    if home := watch.counts.home:
        watch = watch.looking_at(region=home)
        if Level.CITY in watch.levels:
            watch, defaults["one_state"] = watch.looking_at(level="city"), 1.0
    return Study(
        MODEL_KEY,
        title or _titled(disease, watch.counts.places[watch.place].name),
        (Scenario(tr("Surveillance")),),
        defaults=FrozenMap(defaults),
        sources=tuple(sources),
        definition=watch.set("region", region) if region else watch,
    )


def _titled(disease: str, subject: str) -> str:
    return f"{disease_title(disease)} — {subject}" if disease else subject


def _chosen_disease(study: Study) -> str:
    return _DISEASES[round(study.resolved(study.scenario)["disease"])]


def bulletin_title(study: Study) -> str:
    """The study's, with the disease in front if it names none."""
    return study.title if disease_in(study.title) else _titled(_chosen_disease(study), study.title)


def bulletin_suffix(study: Study) -> str:
    """What keeps one week's bulletin from replacing another's file, as " - SE 11-2019". Empty for other studies."""
    if not (watch := watch_of(study)):
        return ""
    weeks = watch.counts.weekly.until(date.fromordinal(round(study.resolved(study.scenario)["until"])))
    return f" - {week_name(weeks.first_day(weeks.periods - 1)).replace('/', '-')}"


def look_at(study: Study, **focus: str) -> Study:
    """Choose the series, the region or the level, by their keys."""
    watch = watch_of(study)
    return replace(study, definition=watch.looking_at(**focus)) if watch else study


def _pairs(watch: Watch, counts: Iterable[Counts]) -> dict[str, Counts]:
    """The newer counts by series, once they are known to fit."""
    newer = {each.series: each for each in _kept(counts)}
    if not any(each.series in newer for each in watch.tables):
        names = ", ".join(tr(SERIES[each.series]) for each in watch.tables)
        raise EpiDeskError(tr("This file has none of the study's series: {names}.").format(names=names))
    for old in watch.tables:
        if old.series in newer:
            revision.check(old, newer[old.series])
    return newer


def _other_disease(study: Study, text: str) -> str:
    """A warning, if the text names a disease that is not the study's."""
    named, own = disease_in(text), disease_in(study.title) or _chosen_disease(study)
    if not own or named in ("", own, _chosen_disease(study)):
        return ""
    message = tr("This file seems to be of {named}, and the study is of {own}. If so, undo the update.")
    return message.format(named=disease_title(named), own=disease_title(own))


def _doubt(study: Study, watch: Watch, newer: Mapping[str, Counts], disease: str) -> str:
    """A warning, if the counts seem to be of something else."""
    unlike = any(revision.seems_unrelated(old, newer[old.series]) for old in watch.tables if old.series in newer)
    text = tr("This file is very unlike the study's data. If it is of another place or disease, undo the update.")
    return _other_disease(study, disease) or text * unlike


def can_update(study: Study, counts: Iterable[Counts], disease: str = "") -> bool:
    """Whether these look like later counts of the same things."""
    try:
        return bool((watch := watch_of(study)) and not _doubt(study, watch, _pairs(watch, counts), disease))
    except EpiDeskError:
        return False


def _moved(step: Step, old: Counts, new: Counts) -> Step:
    """A map stays on its week, unless that was the last: then it follows the data."""
    if step.moment is None:
        return step
    last = step.moment >= old.periods - 1
    return replace(step, moment=None if last else step.moment + (old.start - new.start).days // new.step)


def _credited(own: Sequence[Source], given: Sequence[Source], old: Counts, new: Counts) -> tuple[Source, ...]:
    """A subject's source is the file with its last weeks. Files that gave earlier ones are listed together."""
    found = {each.subject: each for each in own}
    for source in given:
        replaced, subject = found.get(source.subject), tr("{subject}, earlier weeks").format(subject=source.subject)
        if revision.is_earlier(old, new) and replaced:
            replaced = source
        else:
            found[source.subject] = source
        if replaced and (replaced is source or old.start < new.start):
            credits = (*(found[subject].credit.split("; ") if subject in found else ()), replaced.credit)
            found[subject] = Source(subject, "; ".join(dict.fromkeys(credits)))
    return tuple(found.values())


def updated(
    study: Study, counts: Iterable[Counts], sources: Sequence[Source] = (), disease: str = ""
) -> tuple[Study, str]:
    """The study with a newer file's counts, and what was revised. Its regions, settings and story stay."""
    watch = watch_of(study)
    assert watch
    newer, own = _pairs(watch, counts), {each.series: each for each in watch.tables}
    joined = {name: revision.joined(own[name], each) if name in own else each for name, each in newer.items()}
    after = Watch(_kept((own | joined).values()), replace(watch.focus, series=watch.counts.series))
    told = watch.counts if watch.counts.series in newer else next(own[name] for name in newer if name in own)
    sentences = revision.revisions(told, newer[told.series], watch.place if told is watch.counts else 0)
    values, defaults = study.values, study.defaults
    if (until := study.resolved(study.scenario)["until"]) >= watch.last_day.toordinal():
        values, defaults = values.without("until"), defaults.without("until")
    else:
        day = format_date(date.fromordinal(round(until)))
        sentences.append(tr("The study still stands on {day}.").format(day=day))
    credited = _credited(study.sources, sources, told, newer[told.series])
    story = tuple(_moved(step, watch.counts.weekly, after.counts.weekly) for step in study.story)
    changed = replace(study, definition=after, values=values, defaults=defaults, story=story, sources=credited)
    return changed, " ".join([_doubt(study, watch, newer, disease), *sentences]).strip()
