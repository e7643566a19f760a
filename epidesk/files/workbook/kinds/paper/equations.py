"""The ex-ante run as the formulas of the sheet Modelo."""

from epidesk.engine.run import Run
from epidesk.files.workbook.format import constants
from epidesk.files.workbook.format.formulas import after, always, running_total, weekly_mean
from epidesk.files.workbook.format.page import Formulas
from epidesk.files.workbook.kinds.paper import ex_post
from epidesk.files.workbook.kinds.paper.vaccines import DoseFormulas, dose_columns
from epidesk.study.study import Study

_INPUTS = f"{constants.INPUTS}!"
_FATALITY = (
    "IF(letalidade_muda=1,letalidade+(letalidade_final-letalidade)"
    "*MAX(0,MIN(1,(B[0]-inicio_da_mudanca+1)/dias_da_mudanca)),letalidade)"
)


def model_formulas(study: Study, run: Run) -> dict[str, Formulas]:
    """Equations 19 to 41.

    i is summed in the engine's order, since its last digits matter as it dies out. What feeds the next
    day is added cell by cell: in such a chain LibreOffice's SUM can skip a cell that is still pending.
    """
    projection, known = run.timeline.projection, run.fit.known
    period, death, wait = (run.whole(name) for name in ("infectious_days", "infection_to_death", "dose_to_immunity"))
    doses = DoseFormulas(study.items, {name: (_INPUTS + at, 0) for name, at in dose_columns(study.items).items()})

    def immune(column: str, flow: str) -> Formulas:
        return after(1, f"{column}[-1]*(1-perda_de_imunidade)+{flow}[0]", f"{flow}[0]")

    def immunised(people: str) -> Formulas:
        return after(wait, f"({people})/populacao*F[{-wait}]")

    return {
        "C": [
            *after(1, ex_post.with_contacts("F", "G", "N[0]/({})", "0")),
            (projection, f"b_base*{_INPUTS}C[0]*{_INPUTS}D[0]"),
        ],
        "D": weekly_mean("C"),
        "E": always(f"1/{period}"),
        "F": after(1, "F[-1]+T[0]", "1+T[0]"),
        "G": after(1, "G[-1]+N[0]-O[0]-S[0]", "N[0]"),
        "H": always("I[0]+J[0]+K[0]+L[0]+M[0]"),
        **{stock: immune(stock, flow) for stock, flow in zip("IJKL", "OPQR", strict=True)},
        "M": running_total("M", "S"),
        "N": [
            (0, f"{ex_post.INFECTIONS}[0]"),
            (projection, f"C[0]*F[-1]*G[-1]+{ex_post.IMPORTED}[0]"),
            (known, "C[0]*F[-1]*G[-1]"),
        ],
        "O": after(period, f"N[{-period}]-Y[{-period}]*N[{-period}]"),
        "P": immunised(doses.first(wait)),
        "Q": immunised(doses.second(wait)),
        "R": immunised(f"{doses.dose('boosters', wait)}*{_INPUTS}M[{-wait}]"),
        "S": after(death, f"Y[{-death}]*N[{-death}]"),
        "T": always("Z[0]-N[0]-(P[0]+Q[0]+R[0])"),
        "U": always("N[0]-O[0]-S[0]"),
        "V": always("O[0]+S[0]+(P[0]+Q[0]+R[0])-Z[0]"),
        "W": always("SUM(F[0]:H[0])"),
        "Y": always(_FATALITY),
        "Z": after(1, "perda_de_imunidade*(I[-1]+J[-1]+K[-1]+L[-1])"),
        "AA": always("G[0]*populacao"),
    }
