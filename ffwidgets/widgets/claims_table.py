"""What the papers claim, beside what recomputing it finds."""

from collections import Counter

import ipywidgets

from ffwidgets.core.cell import Cell
from ffwidgets.core.solver import solve
from ffwidgets.core.text import to_csv
from ffwidgets.methods.claims import CLAIMS
from ffwidgets.methods.claims.claim import VERDICT_RULE, VERDICTS, Claim
from ffwidgets.methods.papers import PAPERS
from ffwidgets.methods.registry import METHODS
from ffwidgets.scenes.colors import GREEN, ORANGE, RED
from ffwidgets.widgets.kit.controls import dropdown, row
from ffwidgets.widgets.kit.download import Download
from ffwidgets.widgets.kit.markup import note, shown, typeset
from ffwidgets.widgets.kit.row_list import ROW_LIST_CSS, Row, RowList
from ffwidgets.widgets.kit.view import View
from ffwidgets.widgets.state import CellState

#: Add this to the `_css` of a view that shows a `verdict_badge`.
VERDICT_CSS = """
.ffw-verdict { padding: .05em .5em; border: 1px solid var(--tone); border-radius: 1em; white-space: nowrap;
  background: color-mix(in srgb, var(--tone) 16%, var(--ffw-page)); }
"""
_LOOKS = {"holds": ("✓", GREEN), "holds_roughly": ("≈", ORANGE), "does_not_hold": ("✗", RED)}
_HELD = {"saturation_current": "I_0", "v_oc": "V_oc"}


class ClaimsTable(View):
    """Each claim with what was stated, what we find, and a verdict.

    Opening a row explains it, and loads its worst or most telling cell into the state.

    Parameters
    ----------
    state : CellState or Cell, optional
        Where a claim's cell is loaded, for other views to show.
    paper : {"pulfrey1978", "green1982", "taretto2012", "green2016"}, optional
        The paper to start with. Without it all four are listed.
    """

    _watches = ("generation",)
    _css = (
        ROW_LIST_CSS
        + VERDICT_CSS
        + """
    .ffw.ffw-ClaimsTable .ffw-rows { max-height: 36em; overflow-y: auto; grid-auto-rows: max-content;
      border-block: 1px solid var(--ffw-line); }
    .ffw-ClaimsTable .ffw-line { grid-template-columns: 9em 3fr 2fr 3fr 9.6em; align-items: start;
      padding-block: .35em; }
    .ffw-ClaimsTable .ffw-line:not([data-open]) { position: sticky; top: 0; z-index: 2;
      background: var(--ffw-page); }
    .ffw-ClaimsTable .ffw-line[data-open]::before { top: .35em; }
    .ffw-ClaimsTable .ffw-line small { display: block; font-size: 1em; color: var(--ffw-soft); }
    .ffw-ClaimsTable .ffw-heading { display: none; color: var(--ffw-soft); }
    .ffw-ClaimsTable .ffw-tally { display: flex; flex-wrap: wrap; gap: .3em .5em; margin: .2em 0 .5em; }
    .ffw-ClaimsTable details { margin-top: .4em; }
    @container (max-width: 56em) {
      .ffw-ClaimsTable .ffw-line { grid-template-columns: minmax(0, 1fr) auto; }
      .ffw-ClaimsTable .ffw-line:not([data-open]) { height: 0; padding: 0; border: 0; overflow: hidden; }
      .ffw-ClaimsTable .ffw-line > * { grid-column: 1 / -1; }
      .ffw-ClaimsTable .ffw-line > :first-child { grid-area: 1 / 1; font-weight: 600; }
      .ffw-ClaimsTable .ffw-line > :last-child { grid-area: 1 / 2; }
      .ffw-ClaimsTable .ffw-line small, .ffw-ClaimsTable .ffw-heading { display: inline; font-weight: 400; }
    }
    """
    )

    def __init__(self, state: CellState | Cell | None = None, *, paper: str | None = None) -> None:
        if paper not in (None, *PAPERS):
            raise ValueError(f"paper is {paper!r}, but must be None or one of {', '.join(PAPERS)}.")
        super().__init__(state)
        self._opened: Claim | None = None
        refilter = self._guarded(lambda _: self._draw(set()))
        papers = [("All four", ""), *((each.name, key) for key, each in PAPERS.items())]
        verdicts = [("Any", ""), *((text.capitalize(), code) for code, text in VERDICTS.items())]
        self._paper = dropdown("Paper", papers, refilter, value=paper or "")
        self._verdict = dropdown("Verdict", verdicts, refilter, value="")
        download = Download("CSV", "claims.csv", self.to_csv, self._guarded)
        self._tally = ipywidgets.HTML()
        header = ["Source", "Claim", "Stated", "Found", "Verdict"]
        self._rows = RowList("The papers' claims", header, self._guarded(self._open))
        rule = f"<details><summary>How a verdict is reached</summary>{typeset(VERDICT_RULE)}</details>"
        tools = row(self._paper.widget, self._verdict.widget, download)
        self._start(tools, self._tally, self._rows, ipywidgets.HTML(rule))

    def to_csv(self) -> str:
        """The rows on show.

        Returns
        -------
        str
            CSV text, with the columns code, paper, source, claim, stated, scanned, found, verdict and
            explanation.
        """
        header = ["code", "paper", "source", "claim", "stated", "scanned", "found", "verdict", "explanation"]
        records = [vars(c) | {"found": c.check().found, "verdict": c.check().verdict} for c in self._listed]
        return to_csv([header, *([record[name] for name in header] for record in records)])

    def _draw(self, changed: set[str]) -> None:
        if self._opened and self._opened.check().cell != self.state.reference and changed:
            self._opened = None  # another cell has been loaded
        of_paper = [claim for claim in CLAIMS.values() if self._paper.widget.value in ("", claim.paper)]
        self._listed = [c for c in of_paper if self._verdict.widget.value in ("", c.check().verdict)]
        nothing = "" if self._listed else note("No claim of this paper has that verdict.")
        self._tally.value = _tally(of_paper) + nothing
        self._rows.show([_row(claim, is_open=claim is self._opened) for claim in self._listed])

    def _open(self, index: int) -> None:
        claim = self._listed[index]
        if claim is self._opened:
            self._opened = None
            self._draw(set())
            return
        self._opened, finding = claim, claim.check()
        with self.state.hold_trait_notifications():
            self.state.load(finding.cell)
            self.state.hold = finding.hold or self.state.hold
            self.state.method = METHODS[finding.method] if finding.method else None


def verdict_badge(verdict: str, count: int | None = None) -> str:
    """HTML for a verdict's code: a sign and its words, with a colour besides."""
    sign, color = _LOOKS[verdict]
    counted = "" if count is None else f": <b>{count}</b>"
    words = f"{sign} {typeset(VERDICTS[verdict])}{counted}"
    return f'<span class="ffw-verdict" style="--tone:{color}">{words}</span>'


def _tally(claims: list[Claim]) -> str:
    counts = Counter(claim.check().verdict for claim in claims)
    badges = " ".join(verdict_badge(verdict, counts[verdict]) for verdict in VERDICTS)
    return f'<div class="ffw-tally"><span>{len(claims)} claims</span> {badges}</div>'


def _row(claim: Claim, *, is_open: bool) -> Row:
    paper, finding = PAPERS[claim.paper].name, claim.check()
    return Row(
        [
            f"{paper} <small>{typeset(claim.source)}</small>",
            typeset(claim.claim),
            f'<span class="ffw-heading">Stated: </span>{typeset(claim.stated)}',
            f'<span class="ffw-heading">Found: </span>{typeset(finding.found)}',
            verdict_badge(finding.verdict),
        ],
        name=f"{paper}, {claim.source}: {claim.claim}",
        detail=_detail(claim) if is_open else "",
    )


def _detail(claim: Claim) -> str:
    finding = claim.check()
    loaded = f"the cell that shows it best, whose FF is {shown('ff', solve(finding.cell).ff, frozenset())}."
    if finding.method:
        loaded += f" The method picked out is {METHODS[finding.method].name}."
    if finding.hold:
        loaded += f" As n changes, {_HELD[finding.hold]} is held."
    parts = {"Why": claim.explanation, "Scanned": claim.scanned, "Loaded": loaded}
    return "".join(f"<p><b>{label}:</b> {typeset(text)}</p>" for label, text in parts.items())
