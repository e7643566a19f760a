"""A figure as an Office chart over a sheet of its data. Excel and PowerPoint share the format."""

import math
from datetime import date
from typing import Any

import numpy as np
from xlsxwriter.utility import xl_range_abs

from epidesk.charts import LIGHT, ranges
from epidesk.charts.ranges import Range
from epidesk.charts.ticks import round_step
from epidesk.core.figure import Axis, Figure, Stroke
from epidesk.core.i18n import PORTUGUESE, language, tr
from epidesk.core.series import Array
from epidesk.core.units import Unit
from epidesk.reports.slides.chart_series import Column, Role, daily_columns, is_daily, scatter_columns
from epidesk.study.step import Step

Options = dict[str, Any]
DATE_FORMAT = "dd/mm/yyyy"
_EXCEL_DAY_ZERO = date(1899, 12, 30).toordinal()
_MOST_LETTERS_ON_TOP = 130
_FONT = {"size": 14, "color": LIGHT.muted, "bold": False}
_DASHES = {Stroke.DASHED: "dash", Stroke.DOTTED: "round_dot"}
_MOST_TICKS = 8
_BLANK = (np.nan, np.nan)


def can_chart(figure: Figure) -> bool:
    """Office has no heat map, and its bars start from zero or from the end of the one before."""
    reached: dict[str, float] = {}
    for bar in figure.bars:
        if bar.start != reached.get(bar.label, 0):
            return False
        reached[bar.label] = bar.end
    return not figure.grid and bool(figure.curves or figure.bars)


def _local(number_format: str) -> str:
    return ("[$-416]" if language() == PORTUGUESE else "[$-409]") + number_format


def _axis(axis: Axis, low: float, high: float, *, log: bool = False) -> Options:
    """A value axis, widened to round numbers."""
    if axis.unit is Unit.SHARE and not log and 1 < high <= 1.06:  # only the headroom passes 100%
        high = 1.0
    step = 10.0 ** math.floor(low) if log else round_step(high - low, _MOST_TICKS)
    places = max(-math.floor(math.log10(step * (100 if axis.unit is Unit.SHARE else 1)) + 1e-9), 0)
    digits = "#,##0" + ("." + "0" * places if places else "")
    pattern = {Unit.SHARE: digits + "%", Unit.MONEY: '"R$" ' + digits}.get(axis.unit, digits)
    options: Options = {"name": axis.label, "name_font": _FONT, "num_font": _FONT, "line": {"none": True}}
    options["num_format"] = _local("General" if log and places and pattern == digits else pattern)
    options["major_gridlines"] = {"visible": True, "line": {"color": LIGHT.grid}}
    if log:
        return options | {"log_base": 10, "min": step, "max": 10.0 ** math.ceil(high)}
    ends = math.floor(low / step + 1e-9) * step, math.ceil(high / step - 1e-9) * step
    return options | {"min": ends[0], "max": ends[1], "major_unit": step}


def _x_axis(axis: Axis, shown: Range, daily: bool) -> Options:
    span = shown[1] - shown[0]
    common: Options = {"line": {"color": LIGHT.border}, "label_position": "low", "major_gridlines": {"visible": False}}
    if not daily and axis.unit is not Unit.DATE:
        slack = span / 100  # not worth a whole empty step of the axis
        return _axis(axis, shown[0] + slack, shown[1] - slack) | common
    common |= {"name": axis.label, "name_font": _FONT, "num_font": _FONT, "position_axis": "on_tick"}
    if not daily:
        return common | {
            "min": shown[0] - _EXCEL_DAY_ZERO,
            "max": shown[1] - _EXCEL_DAY_ZERO,
            "major_unit": math.ceil(span / 6 / 7) * 7 if span > 21 else max(math.ceil(span / 6), 1),
            "num_format": DATE_FORMAT,
        }
    if axis.unit is Unit.DAYS:  # as dates that look like numbers, since LibreOffice would label every category
        step = max(round(round_step(span, _MOST_TICKS + 2)), 1)
        return common | {"date_axis": True, "major_unit": step, "num_format": "0"}
    if span < 120:
        step = math.ceil(span / _MOST_TICKS / 7) * 7 if span > 21 else math.ceil(span / _MOST_TICKS)
        return common | {"date_axis": True, "major_unit": step, "num_format": _local("d mmm yy")}
    months: Options = {"major_unit": math.ceil(span / 30.5 / _MOST_TICKS), "major_unit_type": "months"}
    # Ticks count from the axis's start, so it has to be the first of a month for their labels to be true.
    months["min"] = date.fromordinal(math.floor(shown[0])).replace(day=1)
    return common | months | {"date_axis": True, "num_format": _local("mmm yyyy")}


def _look(column: Column, heights: Range, daily: bool) -> Options:
    hidden = {"none": True}
    if column.role in (Role.SHADE, Role.SPACER):
        shade = {"color": column.colour, "transparency": round(100 - 100 * column.opacity)}
        return {"fill": shade if column.role is Role.SHADE else hidden, "border": hidden}
    if column.role is Role.MARKER:
        line = {"color": LIGHT.muted, "width": 1, "dash_type": "dash"}
        drop = {
            "type": "fixed",
            "value": float(np.nanmax(column.y)) - heights[0],
            "direction": "minus",
            "end_style": 0,
            "line": line,
        }
        name = {"series_name": True, "position": column.side, "font": _FONT | {"size": 12}}
        return {"line": hidden, "marker": {"type": "none"}, "y_error_bars": drop, "data_labels": name}
    if column.stroke is Stroke.POINTS:
        size = 4 if daily and np.isfinite(column.y).sum() > 200 else 6
        fill = {"color": column.colour, "transparency": 50}
        dot = {"type": "circle", "size": size, "fill": fill, "border": hidden}
        return {"line": hidden, "marker": dot}
    line = {"color": column.colour, "width": column.width, "dash_type": _DASHES.get(column.stroke, "solid")}
    return {"line": line, "marker": {"type": "none"}}


class ChartSheet:
    """Writes a figure's numbers on a new sheet of an XlsxWriter workbook, and makes `chart` from them."""

    def __init__(self, workbook: Any, figure: Figure, step: Step) -> None:
        self._workbook, self._figure = workbook, figure
        self.sheet = workbook.add_worksheet(tr("Data"))
        self.sheet.freeze_panes(1, 0)
        self._used = 0
        self._heading = workbook.add_format({"bold": True, "text_wrap": True})
        self.chart = self._lines(step) if figure.curves else self._bars()
        self.chart.set_title({"none": True})
        self.chart.set_chartarea({"border": {"none": True}, "fill": {"none": True}})
        self.chart.set_plotarea({"fill": {"none": True}})

    def _write(self, name: str, values: Array | list[str], unit: Unit = Unit.NUMBER) -> Options:
        """One more column. Text is written as text, whatever it starts with."""
        sheet, column, self._used = self.sheet, self._used, self._used + 1
        style = self._workbook.add_format({"num_format": DATE_FORMAT}) if unit is Unit.DATE else None
        sheet.set_column(column, column, 18)
        sheet.write_string(0, column, name or " ", self._heading)
        for row, value in enumerate(values, 1):
            if isinstance(value, str):
                sheet.write_string(row, column, value)
            elif math.isfinite(value):
                sheet.write_number(row, column, float(value) - (_EXCEL_DAY_ZERO if style else 0), style)
        return {"name": [sheet.name, 0, column], "values": [sheet.name, 1, column, len(values), column]}

    def _legend(self, chart: Any, listed: list[str]) -> None:
        """An empty name leaves its series out. What would take a second line on top goes to the side."""
        left_out = [index for index, each in enumerate(listed) if not each]
        side = "right" if sum(len(each) + 8 for each in listed if each) > _MOST_LETTERS_ON_TOP else "top"
        shown = {"position": side, "font": _FONT | {"color": LIGHT.text}, "delete_series": left_out}
        chart.set_legend(shown if any(listed) else {"none": True})

    def _lines(self, step: Step) -> Any:
        figure, daily = self._figure, is_daily(self._figure)
        shown = step.x_range or ranges.x_range(figure)
        y_axis = _axis(figure.y, *(step.y_range or ranges.y_range(figure, shown)), log=figure.log)
        heights = y_axis["min"], y_axis["max"]
        x_name = figure.x.label or tr("Date")
        if daily:
            days = np.arange(math.floor(shown[0]), math.ceil(shown[1]) + 1, dtype=float)
            columns, shared = daily_columns(figure, days, heights), self._write(x_name, days, figure.x.unit)
        else:
            columns, shared = scatter_columns(figure, shown, heights), None
        lines = self._workbook.add_chart({"type": "line"} if daily else {"type": "scatter", "subtype": "straight"})
        shaded = any(column.role is Role.SHADE for column in columns)
        chart = self._workbook.add_chart({"type": "area", "subtype": "stacked"}) if shaded else lines
        for column in columns:
            x = shared or self._write(x_name, column.x, figure.x.unit)
            series = self._write(column.name, column.y) | {"categories": x["values"], "y2_axis": column.secondary}
            owner = chart if column.role in (Role.SHADE, Role.SPACER) else lines
            owner.add_series(series | _look(column, heights, daily))
        if shaded:
            chart.combine(lines)
        chart.set_x_axis(_x_axis(figure.x, shown, daily))
        chart.set_y_axis(y_axis | {"crossing": "min"})
        if figure.secondary:
            right = _axis(figure.secondary, *ranges.y_range(figure, shown, secondary=True))
            lines.set_y2_axis(right | {"major_gridlines": {"visible": False}})
        self._legend(chart, [column.name * column.in_legend for column in columns])
        return chart

    def _bars(self) -> Any:
        figure, rows = self._figure, ranges.bar_rows(self._figure)
        chart = self._workbook.add_chart({"type": "bar", "subtype": "stacked"})
        names = self._write(figure.y.label, rows)
        legends = list(dict.fromkeys(bar.legend for bar in figure.bars))
        for legend in legends:
            bars = {bar.label: bar for bar in figure.bars if bar.legend == legend}
            starts, ends = np.array([(bars[row].start, bars[row].end) if row in bars else _BLANK for row in rows]).T
            series = self._write(legend or figure.x.label, ends - starts) | {"categories": names["values"]}
            series |= {"gap": 40, "fill": {"color": next(iter(bars.values())).colour}}
            series["points"] = [{"fill": {"color": bars[row].colour}} if row in bars else None for row in rows]
            if any(bar.interval for bar in bars.values()):
                edges = np.array([(row in bars and bars[row].interval) or _BLANK for row in rows])
                series["y_error_bars"] = self._intervals(ends - edges[:, 0], edges[:, 1] - ends)
            chart.add_series(series)
        chart.set_x_axis(_axis(figure.x, *ranges.x_range(figure)))
        font = _FONT | {"size": 14 if len(rows) < 15 else 9, "color": LIGHT.text}
        chart.set_y_axis(
            {"reverse": True, "crossing": "max", "num_font": font, "interval_unit": 1, "label_position": "low"}
        )
        self._legend(chart, legends)
        return chart

    def _intervals(self, below: Array, above: Array) -> Options:
        options: Options = {"type": "custom", "line": {"color": LIGHT.text}}
        for side, name, lengths in (("minus", "−", below), ("plus", "+", above)):
            _, first, column, last, _ = self._write(f"{tr('Interval')} {name}", lengths)["values"]
            options[f"{side}_values"] = f"={self.sheet.name}!{xl_range_abs(first, column, last, column)}"
            options[f"{side}_data"] = np.nan_to_num(lengths).tolist()
        return options
