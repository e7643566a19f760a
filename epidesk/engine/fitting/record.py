"""A fit as plain values, which a study saves: the data, what was asked for, and what came of it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import Enum, auto

START = "outbreak_start"
"""What may vary besides the parameters: the time from the model's start to the data's first row."""


@dataclass(frozen=True)
class Column:
    heading: str
    values: tuple[float | None, ...]
    """None is a gap. Dates are ordinals."""
    dated: bool = False
    problem: str = ""
    """Why it could not be read, which is said only if it is used."""


@dataclass(frozen=True)
class Observations:
    name: str
    columns: tuple[Column, ...]
    region: str = ""
    """Whose rows these are, in a file of several places."""
    remarks: tuple[str, ...] = ()
    """What the reader assumed or repaired."""

    @property
    def title(self) -> str:
        return ", ".join(filter(None, (self.name, self.region)))


class Kind(Enum):
    LEVEL = "level"
    """The output's value at the row's time."""
    NEW = "new"
    """What was added in the period that ends at the row."""
    TOTAL = "total"
    """What was added since the start."""


class Method(Enum):
    LEAST_SQUARES = "least-squares"
    POISSON = "poisson"
    NEGATIVE_BINOMIAL = "negative-binomial"


@dataclass(frozen=True)
class Match:
    output: str
    heading: str
    kind: Kind


@dataclass(frozen=True)
class Varied:
    name: str
    """A parameter, a box whose starting value is a number, or `START`."""
    low: float
    high: float


@dataclass(frozen=True)
class Recipe:
    time: str = ""
    """The heading of the rows' dates or times."""
    matches: tuple[Match, ...] = ()
    varied: tuple[Varied, ...] = ()
    method: Method | None = None
    """None chooses by the data."""
    held: float = 0.0
    """The last stretch of the data that the fit does not see, in the model's unit of time."""
    lead: float | None = None
    """The value of `START`. None takes it from the times, or from the model's calendar."""

    def renamed(self, name: Callable[[str], str]) -> "Recipe":
        """`name` gives a variable's new name, or nothing if it is gone."""
        return replace(
            self,
            matches=tuple(replace(each, output=name(each.output)) for each in self.matches if name(each.output)),
            varied=tuple(replace(each, name=name(each.name)) for each in self.varied if name(each.name)),
        )


@dataclass(frozen=True)
class Estimate:
    """With its 95% interval."""

    name: str
    value: float
    low: float
    high: float


class Issue(Enum):
    ON_BOUND = auto()
    NO_EFFECT = auto()
    CONFOUNDED = auto()
    UNDETERMINED = auto()
    RIVALS = auto()
    UNFINISHED = auto()
    POOR = auto()
    STREAKS = auto()
    OVERDISPERSED = auto()
    RUNNING_TOTAL = auto()
    LEFT_OUT = auto()


@dataclass(frozen=True)
class Finding:
    """Something to warn of. It is put into words when shown, in the reader's language."""

    issue: Issue
    names: tuple[str, ...] = ()
    """Of what varied, or the headings of series."""
    figure: float = 0.0


@dataclass(frozen=True)
class Trial:
    """How a series did on the rows that were held out."""

    heading: str
    rows: int
    inside: int
    """The rows within the 95% range."""
    miss: float
    """The mean error, as a share of the mean observation."""
    naive_miss: float
    """The same for repeating the last fitted row."""


@dataclass(frozen=True)
class Fit:
    recipe: Recipe
    method: Method
    estimates: tuple[Estimate, ...]
    r0: Estimate | None
    score: float
    """The sum of squares, or minus the log-likelihood."""
    points: int
    """The observations that were fitted."""
    ranges: tuple[tuple[float, float, float], ...]
    """For each observation, series by series: its fitted value, and where 95% of such observations should fall."""
    findings: tuple[Finding, ...] = ()
    trials: tuple[Trial, ...] = ()


@dataclass(frozen=True)
class Fitting:
    data: Observations
    recipe: Recipe
    fit: Fit | None = None
    """The last one. The recipe or the model may have changed since."""

    def renamed(self, name: Callable[[str], str]) -> "Fitting":
        """As in `Recipe`. A fit that has lost a variable is dropped."""
        fit = self.fit
        if fit:
            varied = {each.name: name(each.name) for each in fit.estimates}
            kept = all(varied.values()) and all(name(each.output) for each in fit.recipe.matches)
            estimates = tuple(replace(each, name=varied[each.name]) for each in fit.estimates)
            findings = tuple(replace(each, names=tuple(varied.get(n, n) for n in each.names)) for each in fit.findings)
            fit = (
                replace(fit, recipe=fit.recipe.renamed(name), estimates=estimates, findings=findings) if kept else None
            )
        return Fitting(self.data, self.recipe.renamed(name), fit)
