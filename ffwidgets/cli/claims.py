"""`ffwidgets claims`: recompute what the four papers claim, and print the verdicts."""

import argparse
import json
import shutil
import textwrap
from collections import Counter

from ffwidgets.methods.claims import CLAIMS
from ffwidgets.methods.claims.claim import VERDICT_RULE, VERDICTS, Claim
from ffwidgets.methods.papers import PAPERS

#: Of the JSON. New keys may come without a new version.
_FORMAT_VERSION = 1


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print a JSON list, with one object a claim")


def run(arguments: argparse.Namespace) -> int:
    if arguments.json:
        print(json.dumps([_record(claim) for claim in CLAIMS.values()], indent=2, allow_nan=False))
    else:
        print(_report(width=max(40, min(100, shutil.get_terminal_size().columns))))
    return 0


def _record(claim: Claim) -> dict[str, object]:
    finding = claim.check()
    return {
        "code": claim.code,
        "paper": claim.paper,
        "source": claim.source,
        "claim": claim.claim,
        "stated": claim.stated,
        "scanned": claim.scanned,
        "found": finding.found,
        "values": dict(finding.values),
        "miss": finding.miss,
        "allowance": finding.allowance,
        "verdict": finding.verdict,
        "verdict_text": finding.verdict_text,
        "explanation": claim.explanation,
        "format_version": _FORMAT_VERSION,
    }


def _report(width: int) -> str:
    blocks = []
    for key, paper in PAPERS.items():
        blocks.append(f"{textwrap.fill(f'{paper.name}: {paper.title}', width)}\n{'=' * width}")
        blocks += [_entry(claim, width) for claim in CLAIMS.values() if claim.paper == key]
    counts = Counter(claim.check().verdict for claim in CLAIMS.values())
    tally = ", ".join(f"{text}: {counts[code]}" for code, text in VERDICTS.items())
    blocks += [textwrap.fill(text, width) for text in (VERDICT_RULE, f"{len(CLAIMS)} claims. {tally}.")]
    return "\n\n".join(blocks)


def _entry(claim: Claim, width: int) -> str:
    finding = claim.check()
    rows = {
        "Stated": claim.stated,
        "Scanned": claim.scanned,
        "Found": finding.found,
        "Verdict": finding.verdict_text.upper(),
        "Why": claim.explanation,
    }
    details = (
        textwrap.fill(text, width, initial_indent=f"  {label:<9}", subsequent_indent=" " * 11)
        for label, text in rows.items()
    )
    return "\n".join([textwrap.fill(f"{claim.source}: {claim.claim}", width), *details])
