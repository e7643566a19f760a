"""What imported series become: a new study, or part of the open one. Nothing here touches Qt."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from epidesk.core.i18n import tr
from epidesk.core.progress import Progress
from epidesk.core.series import Series
from epidesk.engine.model import Model
from epidesk.files.tables.choices import BEDS
from epidesk.files.tables.joining import joined
from epidesk.files.tables.region_data import CountsData, RegionData, is_dose
from epidesk.gui.importing.entry import Entry
from epidesk.study.edit import set_items
from epidesk.study.from_data import made_possible, study_from_data, vaccines_in
from epidesk.study.registry import MODELS, get_model
from epidesk.study.study import Source, Study
from epidesk.study.surveillance import can_update, surveillance_study, updated
from epidesk.surveillance.diseases import COVID, disease_title
from epidesk.surveillance.watch.definition import MODEL_KEY as SURVEILLANCE


def required(model: Model) -> list[str]:
    return [name for name, each in model.observed.items() if each.required]


def models_for(series: Mapping[str, Series]) -> list[Model]:
    """The models that work from data, and have all that they need. A study is split by age afterwards."""
    models = (get_model(key) for key in MODELS if key != "sir-brasil-ages")
    return [model for model in models if required(model) and all(name in series for name in required(model))]


def _is_covid(data: RegionData, entries: Sequence[Entry]) -> bool:
    """With no disease named, the files of the pandemic's publishers and daily deaths are taken for it."""
    layouts = [each.draft.layout for each in entries if each.draft]
    published = any(one.cumulative or one.weeks_end for each in layouts for one in each.publishers)
    daily_deaths = "deaths" in data.series and not data.is_weekly("deaths")
    return data.disease == COVID or (not data.disease and (published or daily_deaths))


def kinds_for(data: RegionData, entries: Sequence[Entry]) -> list[Model]:
    """The kinds of study to offer, the likeliest first."""
    models, watching = models_for(data.series), [get_model(SURVEILLANCE)]
    many = any(each.table and len(each.table.regions.all) > 2 for each in entries)
    weekly = any(map(data.is_weekly, data.counts))
    if not any(each.weekly.periods for each in data.counts.values()):
        return models
    if not _is_covid(data, entries) and (weekly or many or data.disease):
        return watching + models
    return models + watching if weekly or many or not models else models


def other_disease(data: RegionData) -> str:
    """A warning for a model of COVID-19, if the data are of something else."""
    message = tr("This model was made for COVID-19, and the file is of {disease}. Surveillance needs weeks or days.")
    if data.counts:
        message = tr("This model was made for COVID-19, and the file is of {disease}.")
    return "" if data.disease in ("", COVID) else message.format(disease=disease_title(data.disease))


def surveillance_title(data: RegionData) -> str:
    region = data.region and next((each.places[0].name for each in data.counts.values()), "")
    return " — ".join(filter(None, (disease_title(data.disease), region))) or tr("Surveillance")


def _every_region(entries: Sequence[Entry], progress: Progress) -> tuple[CountsData, str]:
    """With the text that names their disease."""
    counted = [each for each in entries if each.data and each.data.counts]
    data = joined([each.every_region(progress) for each in counted])
    return data, data.disease or " ".join(each.name for each in counted)


def new_surveillance(entries: Sequence[Entry], chosen: RegionData, title: str, progress: Progress) -> Study:
    """Of every region, looking at the chosen one."""
    data, disease = _every_region(entries, progress)
    wanted = next(iter(chosen.counts.values())).places[0]
    places = {each.code or each.name for counts in data.counts.values() for each in counts.places}
    region = (wanted.code or wanted.name) if (wanted.code or wanted.name) in places else ""
    return surveillance_study(data.counts.values(), title, [*data.origins.values()], region, disease)


def is_newer_file(study: Study, entries: Sequence[Entry]) -> bool:
    """Whether they hold later counts of what a surveillance study follows."""
    return bool(entries) and all(
        each.counts and can_update(study, each.counts.counts.values(), each.counts.disease or each.name)
        for each in entries
    )


def updated_study(study: Study, entries: Sequence[Entry], progress: Progress) -> tuple[Study, str]:
    data, disease = _every_region(entries, progress)
    return updated(study, data.counts.values(), [*data.origins.values()], disease)


def _sources(data: RegionData, model: Model) -> tuple[Source, ...]:
    return tuple(dict.fromkeys(source for name, source in data.origins.items() if name in model.observed))


def new_study(data: RegionData, model_key: str, title: str, population: float, days: int, progress: Progress) -> Study:
    """Projected for `days` days after the data, if that is not zero."""
    sources = _sources(data, get_model(model_key, vaccines_in(data.series)))
    study = study_from_data(
        model_key, title, data.series, population, region=data.region, raw=data.raw, sources=sources, progress=progress
    )
    if not days:
        return study
    from epidesk.study.following import project_from_last_day

    return project_from_last_day(study, days)


def _takes_doses(study: Study, data: RegionData) -> bool:
    vaccines = vaccines_in(data.series)
    return any(name.startswith("dose1.") for name in get_model(study.model_key, vaccines).observed) and bool(vaccines)


def fits_into(study: Study, data: RegionData) -> bool:
    return _takes_doses(study, data) or any(name in study.model.observed for name in data.series)


def supplements(study: Study, data: RegionData) -> bool:
    """Whether it is there to be added to the open study, as a count of the beds in use is."""
    return any(name in study.model.observed for name in data.series.keys() & BEDS) and "deaths" not in data.series


def with_series(study: Study, data: RegionData, population: float | None, progress: Progress) -> Study:
    """The study with these series in place of its own of the same names.

    Doses replace all its doses, so that none counts twice. A series that the model is calibrated on also
    brings its dates and population.
    """
    if _takes_doses(study, data):
        old = [name for name in study.data if is_dose(name)]
        bare = replace(study, data=study.data.without(*old), raw=study.raw.without(*old))
        study = set_items(bare, vaccines_in(data.series))
    model = study.model
    series = {name: each for name, each in data.series.items() if name in model.observed}
    sources = _sources(data, model)
    subjects = {source.subject for source in sources}
    study = replace(
        study,
        data=study.data.updated(series),
        raw=study.raw.without(*series).updated(
            {name: data.raw[name] for name in series if data.raw[name] != series[name]}
        ),
        sources=(*(source for source in study.sources if source.subject not in subjects), *sources),
    )
    needed = required(model)
    if population and series.keys() & needed and all(name in study.data for name in needed):
        values = {
            name: model.parameters[name].check(float(value))
            for name, value in model.adapt(study.data, population).items()
        }
        study = replace(study, defaults=study.defaults.updated(values))
    return made_possible(study, progress)
