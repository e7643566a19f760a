"""The public Python API, for notebooks. Released names and arguments keep working for good."""

import os
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from epidesk.core.errors import EpiDeskError
from epidesk.core.formats import json_value, parse_date
from epidesk.core.i18n import tr
from epidesk.files.sharing import lock_on
from epidesk.files.source import open_source, save_source
from epidesk.study import edit, knobs
from epidesk.study import study as internal
from epidesk.study.examples import EXAMPLES
from epidesk.study.following import kept_following
from epidesk.study.running import run_scenario, run_study
from epidesk.study.summary import as_data

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["EpiDeskError", "Study", "build_model", "examples", "load", "watch"]

Value = float | str | date


def _warn(remarks: Iterable[str]) -> None:
    """Each once, at the line of the notebook that made the call."""
    for remark in dict.fromkeys(remarks):
        warnings.warn(remark, stacklevel=3)


class Study:
    """A model with its data and scenarios. Get one from `load`. Changing one returns a new one."""

    def __init__(self, study: internal.Study) -> None:
        self._study = study

    def __repr__(self) -> str:
        return f"<Study {self._study.title!r}: {self.model}, scenarios {self.scenarios}>"

    @property
    def model(self) -> str:
        return self._study.model_key

    @property
    def scenarios(self) -> list[str]:
        """The scenarios' names, in order."""
        return [scenario.name for scenario in self._study.scenarios]

    def _scenario(self, wanted: str | int | None) -> internal.Scenario:
        study = self._study
        for index, scenario in enumerate(study.scenarios):
            if wanted in (index, index - len(study.scenarios), scenario.name):
                return scenario
        if wanted is None:
            return study.scenarios[study.baseline]
        raise EpiDeskError(
            tr("There is no scenario “{name}”. The scenarios are: {names}.").format(
                name=wanted, names=", ".join(self.scenarios)
            )
        )

    def parameters(self, scenario: str | int | None = None) -> dict[str, float | str | None]:
        """The value of everything that `set` takes, in a scenario: by default the baseline."""
        study, chosen = self._study, self._scenario(scenario)
        known = knobs.knobs(study, chosen)
        texts = {name: value for name, (value, _) in study.model.text_settings().items()}
        return texts | {
            name: json_value(knobs.knob_value(study, chosen, name), each.unit) for name, each in known.items()
        }

    def set(self, /, **values: Value) -> "Study":
        """Change parameters in every scenario, as `--set` does."""
        study = self._study
        for name, value in values.items():
            study = kept_following(study, edit.set_everywhere(study, name, value))
        return Study(study)

    def add_scenario(self, name: str, /, **values: Value) -> "Study":
        """Add a copy of the baseline that differs in these values."""
        study = edit.add_scenario(self._study, replace(self._scenario(None), name=""))
        study = edit.rename_scenario(study, study.active, name)
        for knob, value in values.items():
            study = edit.set_for_scenario(study, knob, knobs.find_knob(study, study.scenario, knob).parse(value, "."))
        return Study(kept_following(self._study, study))

    def summary(self) -> "pd.DataFrame":
        """The headline figures of `epidesk run --json`, with a row for each scenario."""
        import pandas as pd

        rows = [scenario["summary"] for scenario in as_data(run_study(self._study))["scenarios"]]
        return pd.DataFrame(rows, index=pd.Index(self.scenarios, name="scenario"))

    def figures(self) -> "pd.DataFrame":
        """Each scenario's figures, with their interval, their period and whether they are observed or projected."""
        import pandas as pd

        from epidesk.analysis import statement

        scenarios = statement.as_data(run_study(self._study))["scenarios"]
        rows = {(each["name"], name): row for each in scenarios for name, row in each["figures"].items()}
        return pd.DataFrame(rows.values(), index=pd.MultiIndex.from_tuples(rows, names=("scenario", "figure")))

    def notes(self) -> dict[str, list[str]]:
        """What should be said with each scenario's figures, by its name."""
        return {each["name"]: each["notes"] for each in as_data(run_study(self._study))["scenarios"]}

    def daily(self, scenario: str | int | None = None) -> "pd.DataFrame":
        """Every output of a scenario, by date or by day number: by default the baseline."""
        import pandas as pd

        run = run_scenario(self._study, self._scenario(scenario))
        timeline = run.timeline
        dates = pd.date_range(timeline.start, periods=timeline.days, name="date")
        days = pd.RangeIndex(timeline.days, name="day") if timeline.whole_days else pd.Index(timeline.x, name="time")
        index = dates if timeline.dated else days
        return pd.DataFrame({name: run[name].copy() for name in run.model.outputs}, index=index)

    def fit(
        self,
        data: "str | os.PathLike[str] | pd.DataFrame",
        match: Mapping[str, str],
        vary: Iterable[str] | Mapping[str, tuple[float, float] | None],
        *,
        time: str | None = None,
        method: str | None = None,
        hold_out: float = 0.0,
        start: float | None = None,
        region: str = "",
    ) -> "Study":
        """Fit the baseline to a file or a table, as `epidesk fit` does. `match` goes from outputs to headings."""
        import pandas as pd

        from epidesk.files.tables.observations import frame_observations, read_observations
        from epidesk.study.fitting.fitter import fitted
        from epidesk.study.fitting.request import requested

        table = (
            frame_observations(data, region)
            if isinstance(data, pd.DataFrame)
            else read_observations(Path(data), region)
        )
        varied = vary if isinstance(vary, Mapping) else dict.fromkeys([vary] if isinstance(vary, str) else vary)
        asked = requested(
            self._study, table, match.items(), varied, time=time, method=method, hold_out=hold_out, start=start
        )
        return Study(fitted(asked))

    def estimates(self) -> "pd.DataFrame":
        """The last fit's values, each with the `low` and `high` of its 95% interval. `notes` has its warnings."""
        import pandas as pd

        fit = self._study.fitting and self._study.fitting.fit
        rows = [vars(each) for each in (*fit.estimates, fit.r0) if each] if fit else []
        return pd.DataFrame(rows, columns=["name", "value", "low", "high"]).set_index("name")

    def regions(self) -> "pd.DataFrame":
        """Of a surveillance study: each region's stage, trend, last week, and forecast of the fourth week ahead."""
        import pandas as pd

        from epidesk.surveillance.as_data import region_data

        if self._study.model.has_scenarios:
            raise EpiDeskError(tr("Only a surveillance study has regions."))
        found = run_scenario(self._study, self._study.scenario).fit
        rows = pd.DataFrame(region_data(found, at) for at in range(len(found.counts.places))).fillna({"code": ""})
        rows[["forecast", "forecast_low", "forecast_high"]] = found.forecast[:, :, -1].T
        numbers = ("last_week", "estimated", "forecast", "forecast_low", "forecast_high", "relative_error")
        columns = ["region", "code", "level", "stage", "trend", *numbers, "warnings"]
        return rows[columns].astype({"code": str} | dict.fromkeys(numbers, float))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a workbook, or the baseline as .xmile. It refuses to overwrite what is not EpiDesk's."""
        if lock := lock_on(Path(path)):
            _warn([str(lock)])
        _warn(save_source(self._study, Path(path)))


def examples() -> list[str]:
    """The names of the built-in examples."""
    return list(EXAMPLES)


def load(source: str | os.PathLike[str]) -> Study:
    """An example by its name, or a workbook or XMILE file by its path. What its reader has to tell is a warning."""
    study, remarks = open_source(source if isinstance(source, str) else Path(source))
    _warn(remarks)
    return Study(study)


def watch(*files: str | os.PathLike[str], region: str = "", until: date | str | None = None) -> Study:
    """A surveillance study of every region in one or more data files. What the reader assumed is a warning."""
    from epidesk.files.tables import read_counts
    from epidesk.study.surveillance import surveillance_study

    if not files:
        raise EpiDeskError(tr("Name at least one data file."))
    data = read_counts([*map(Path, files)], until=parse_date(until) if isinstance(until, str) else until)
    sources = tuple(dict.fromkeys(data.origins.values()))
    _warn(repair for source in sources for repair in source.repairs)
    return Study(surveillance_study(data.counts.values(), "", sources, region, data.disease))


def build_model(
    stocks: Mapping[str, float | str],
    flows: Mapping[str, tuple[str | None, str | None, str]],
    parameters: Mapping[str, float] | None = None,
    *,
    auxiliaries: Mapping[str, str] | None = None,
    days: float = 365,
    title: str = "",
) -> Study:
    """A study of the caller's own model. A flow is its source, its target and its formula. None is outside."""
    from epidesk.engine.flows.structure import Auxiliary, Clock, Constant, Flow, Stock, Structure
    from epidesk.study.building.custom import study_of

    structure = Structure(
        tuple(Stock(name, str(start)) for name, start in stocks.items()),
        tuple(Flow(name, formula, source or "", target or "") for name, (source, target, formula) in flows.items()),
        tuple(Auxiliary(name, formula) for name, formula in (auxiliaries or {}).items()),
        tuple(Constant(name, float(value)) for name, value in (parameters or {}).items()),
        clock=Clock(stop=float(days)),
    )
    return Study(run_study(study_of(structure, title)).checked().study)
