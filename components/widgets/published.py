"""The paper's tables: computed beside published, and coloured by agreement."""

from functools import cache
from html import escape

from qpoly.setting import eps_for
from qpoly.solvers.table import SOLVERS
from qpoly.studies import published as paper
from qpoly.studies.published import Best, Cell

from ..jobs.tasks import Lane, Results, Task
from ..markup import html
from ..model.words import err, in_x
from ..tab.context import TabContext

_HINT = "Click a cell to open it in Explore."
_MARKS = {"close": "", "near": "~", "lower": "↓", "higher": "↑"}
_MEANINGS = {
    "close": "within 15 %",
    "near": "~ within 25 %",
    "lower": "↓ qpoly is lower",
    "higher": "↑ qpoly is higher",
}


@cache
def _task(cell: Cell) -> Task:
    return Task(paper.compute_cell, (cell,), Lane.BACKGROUND, kept=True)


@cache
def _layout(section: str) -> tuple[str, list[tuple[tuple[str, str], list[Cell]]]]:
    """The header rows as HTML, and the cells of each solver and transform."""
    if section == "table1":
        columns = [(spectrum, xi) for spectrum in ("uniform", "clustered") for xi in paper.TABLE_1_XIS]
        groups, labels = ["uniform eigenvalues", "clustered eigenvalues"], [f"ξ = {xi:g}" for _, xi in columns]
        rows = [
            (row, [paper.table_1_cell(spectrum, *row, xi) for spectrum, xi in columns]) for row in paper.TABLE_1_ROWS
        ]
    else:
        cells = sorted((cell for cell in paper.published() if cell.spectrum == section), key=lambda cell: cell[3:])
        names = dict.fromkeys(cell[1:3] for cell in paper.published())
        rows = [(name, [cell for cell in cells if cell[1:3] == name]) for name in names]
        groups = [f"ξ = {xi:g}" for xi in dict.fromkeys(cell.xi for cell in cells)]
        labels = [f"{cell.shots // 1000}k" for cell in rows[0][1]]
    top = "".join(f'<th colspan="{len(labels) // len(groups)}" class="group">{group}</th>' for group in groups)
    corner = "" if section == "table1" else "shots"
    return f"<tr><th></th>{top}</tr><tr><th>{corner}</th>{''.join(f'<th>{label}</th>' for label in labels)}</tr>", rows


def _cell(cell: Cell, best: object, with_n: bool) -> str:
    printed = paper.published()[cell]
    n = best.n if isinstance(best, Best) else printed.n
    link = (
        f"page=explore&kappa=3&n={min(n, 32)}&eps={eps_for(cell.shots):g}&xi={cell.xi:g}&spectrum={cell.spectrum}"
        f"&transform={cell.transform}&parity=both&solvers={cell.solver}&seed=0&mitigate=0&penalty_scale={1 / 3}"
    )
    kind, value, tip = (
        "",
        "…" if best is None else "failed",
        f"published {err(printed.error, 3)} at n = {printed.n}",
    )
    if isinstance(best, Best):
        kind = paper.agreement(best.error, printed.error)
        value = f"{best.error:.3f}{_MARKS[kind]}" + f" ({best.n})" * with_n
        tip = f"computed {err(best.error, 3)} at n = {best.n}, {tip}, ratio {best.error / printed.error:.2f}"
        value += f' <span class="fine">{in_x(best.error)}</span>' * with_n
    below = f"{printed.error:.3f}" + f" ({printed.n})" * with_n
    opener = f'<button data-set="{escape(link)}" title="{tip}">{value}<small>{below}</small></button>'
    return f'<td class="{kind}">{opener}</td>'


class PublishedTable:
    def __init__(self, context: TabContext, section: str) -> None:
        self._context, self._section, self._name = context, section, f"table-{section}"
        self._tasks = {cell: _task(cell) for _, cells in _layout(section)[1] for cell in cells}
        self._results: Results = {}
        self._drawn: object = None
        self.layout = html.Html()
        context.actions |= {
            f"save-{self._name}": self._save,
            f"pause-{self._name}": lambda _: context.toggle_pause(self._name),
        }

    @property
    def saved_html(self) -> str:
        return self.layout.html.replace(_HINT, "")

    def refresh(self) -> None:
        paused = self._name in self._context.state.paused
        self._results = results = self._context.jobs.request(self._name, list(self._tasks.values()), paused=paused)
        if self._drawn == (len(results), paused):
            return
        self._drawn = (len(results), paused)
        (head, rows), brief = _layout(self._section), self._section == "table1"
        body = "".join(
            f"<tr><th>{SOLVERS[solver].label} <small>{'' if transform == 'none' else transform}</small></th>"
            f"{''.join(_cell(cell, results.get(self._tasks[cell]), brief) for cell in cells)}</tr>"
            for (solver, transform), cells in rows
        )
        share = len(results) / len(self._tasks)
        working = html.progress(share) + html.button("Resume" if paused else "Cancel", do=f"pause-{self._name}")
        about = (
            "160,000 shots. The best n is in brackets, followed by the error in x. "
            "Rows with a transform run B at half the column's ξ. "
        ) * brief
        key = "".join(f'<span class="chip {kind}">{meaning}</span>' for kind, meaning in _MEANINGS.items())
        actions = working * (share < 1) + html.button("CSV", do=f"save-{self._name}")
        table = f'<table class="published {"brief" * brief}"><thead>{head}</thead><tbody>{body}</tbody></table>'
        self.layout.html = (
            '<div class="sheet"><p class="fine">The lowest median err(A, b) over n, at κ̃ = 3 and 200 systems: '
            f"<b>computed</b> above, published below. It is a square: 0.01 is 10 % in x, and each tooltip has both. "
            f"{about}{_HINT}</p>"
            f'{html.bar(f"<span>{key}</span>", actions)}<div class="scroll">{table}</div></div>'
        )

    def _save(self, _: str) -> None:
        from ..plots.saving import csv_text

        found = {cell: self._results.get(task) for cell, task in self._tasks.items()}
        rows = [paper.comparison_row(cell, best) for cell, best in found.items() if isinstance(best, Best)]
        if len(rows) < len(found):
            self._context.state.notices = [f"Only {len(rows)} of the {len(found)} cells were ready for the CSV file."]
        self._context.browser.download(f"qpoly-{self._section}.csv", csv_text(rows))
