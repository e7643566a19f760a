"""The pages that read the observed data: Rt, and the forecast with its backtest."""

from functools import partial

from epidesk.analysis.rt_comparison import Estimate, available_series
from epidesk.core.i18n import N_, tr
from epidesk.engine.parameter import Parameter
from epidesk.gui.analysis.fields import Slot, labelled
from epidesk.gui.analysis.page import Page
from epidesk.gui.state.offers import Feature
from epidesk.gui.widgets.basics import Part, Picker, button, row
from epidesk.gui.widgets.notice import Notice
from epidesk.gui.widgets.result_table import ResultTable
from epidesk.study.study import Study
from epidesk.surveillance.forecasting.backtest import Backtest
from epidesk.surveillance.forecasting.forecast import DAYS
from epidesk.surveillance.forecasting.forecaster import MOST_INCOMPLETE_WEEKS
from epidesk.surveillance.forecasting.outlook import Outlook
from epidesk.surveillance.rt import SETTINGS
from epidesk.views.analyses import BACKTESTS
from epidesk.views.catalogue import views_of


class RtPage(Page[Estimate]):
    title = N_("Rt")
    question = N_("Is it growing? Rt from the counts alone, by the method of Cori et al. (2013), beside the model's.")
    chart = "rt_estimate"

    def build(self) -> list[Part]:
        self._series, self._latest = Picker(tr("Series")), Notice("information")
        self._series.picked.connect(lambda name: self.change(rt_series=name))
        self._boxes = {each: Slot(self.refuse) for each in SETTINGS}
        for parameter, box in self._boxes.items():
            box.entered.connect(partial(self._entered, parameter))
        boxes = (labelled(parameter.title, box) for parameter, box in self._boxes.items())
        return [labelled(tr("Series"), self._series), *boxes, self._latest]

    def _entered(self, parameter: Parameter, value: float) -> None:
        self.change(**{parameter.name: int(value) if parameter.whole else value})

    def show_settings(self, study: Study) -> None:
        names = available_series(study)
        self._series.show_choices(
            {name: study.model.observed[name].title for name in sorted(names)}, "".join(names[:1])
        )
        for parameter, box in self._boxes.items():
            box.show_value(parameter, getattr(study.analysis, parameter.name))

    def show_result(self, result: Estimate | None) -> None:
        self._latest.say(result.latest() if result else "")

    def show_stale(self, stale: bool) -> None:
        self._latest.setEnabled(not stale)


class ForecastPage(Page[Outlook]):
    title = N_("Forecast")
    question = N_("What comes next? A forecast of deaths, and a backtest of it on this study's own past.")
    chart = "forecast"

    def build(self) -> list[Part]:
        self._days, self._view = Slot(self.refuse), Picker(tr("Chart"))
        self._days.entered.connect(lambda value: self.change(forecast_days=int(value)))
        self._view.picked.connect(self._view_picked)
        self._project = button(tr("Project from the last day"), self.bench.projection.start)
        self.bench.offers.show_with(Feature.PROJECTION, self._project)
        self._verdict, self._table, self._weekly = Notice("information"), ResultTable(), ResultTable()
        self._incomplete = Picker(tr("Incomplete weeks"))
        self._incomplete.picked.connect(lambda key: self.change(incomplete_weeks=int(key) if key else None))
        choices = (
            labelled(DAYS.title, self._days),
            labelled(tr("Incomplete weeks"), self._incomplete),
            labelled(tr("Chart"), self._view),
        )
        return [*choices, self._weekly, self._verdict, row(None, self._project), self._table]

    def show_settings(self, study: Study) -> None:
        self._days.show_value(DAYS, study.analysis.forecast_days)
        weeks, chosen = (
            {str(each): str(each) for each in range(MOST_INCOMPLETE_WEEKS + 1)},
            study.analysis.incomplete_weeks,
        )
        self._incomplete.show_choices({"": tr("Detect")} | weeks, "" if chosen is None else str(chosen))
        views = views_of(study)
        self._view.show_choices({key: views[key].heading for key in ("forecast", *BACKTESTS)}, self.chart)

    def _view_picked(self, key: str) -> None:
        self.chart = key
        self.show_chart()

    def show_result(self, result: Outlook | None) -> None:
        record = result.record if result else ""
        self._verdict.say(record if isinstance(record, str) else record.verdict())
        self._table.setHidden(isinstance(record, str))
        self._weekly.setHidden(result is None)
        if result:
            self._weekly.show_table(result.forecast.weekly_table())
        self._view.setEnabled(not isinstance(record, str))
        if isinstance(record, Backtest):
            self._table.show_table(record.table())

    def show_stale(self, stale: bool) -> None:
        for widget in (self._weekly, self._verdict, self._table):
            widget.setEnabled(not stale)
