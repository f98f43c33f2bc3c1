"""A formula in plain text, set as MathML, which browsers draw with no script.

The notation is that of `Method.formula`: `·` multiplies, `/` divides, `_` starts a subscript, and `^` or
`²` a power. Words may stand among the symbols. Text that does not parse is shown as it was written.
"""

import re
from collections.abc import Iterator
from html import escape

_WORD = r"[A-Za-z][a-z']+(?![\w(])"
_TOKEN = re.compile(
    rf"""(?P<words>\ ?{_WORD}(?:[,:]?\ {_WORD})*:?\ ?)
       | (?P<number>\d+(?:\.\d+)?)
       | (?P<name>[^\W\d_²³]+(?:_[A-Za-z0-9]+)?)
       | (?P<sign>\S)""",
    re.VERBOSE,
)
_POWERS = {"²": "2", "³": "3"}
_TIMES = '<mspace width=".17em"></mspace>'
_BREAK_AFTER = {f"<mo>{sign}</mo>" for sign in "=+−"}
_LONGEST = 500


def mathml(formula: str) -> str:
    """HTML with a `<div>` for each line of the formula, which wraps after a sign where it is too wide."""
    return "".join(f"<div>{_line(line)}</div>" for line in formula.splitlines())


def _line(text: str) -> str:
    depths = [text[:end].count("(") - text[:end].count(")") for end in range(min(len(text), _LONGEST) + 1)]
    if len(text) > _LONGEST or min(depths) < 0 or depths[-1] or max(depths) > 20:
        return escape(text)
    tokens = ((found.lastgroup or "", found[0]) for found in _TOKEN.finditer(text))
    # A browser never breaks a line inside one element, so each term is given its own.
    terms = [""]
    for part in _parts(tokens, stacked=True):
        ends_term = part in _BREAK_AFTER and terms[-1]
        terms[-1] += part
        if ends_term:
            terms.append("")
    return "".join(f'<math displaystyle="true">{term}</math>' for term in terms if term)


def _expression(tokens: Iterator[tuple[str, str]], *, stacked: bool) -> str:
    return f"<mrow>{''.join(_parts(tokens, stacked=stacked))}</mrow>"


def _parts(tokens: Iterator[tuple[str, str]], *, stacked: bool) -> list[str]:
    """The products and signs up to the closing bracket. In a power, fractions are not `stacked`."""
    done: list[str] = []
    # The factors of the product being read, each with and without its brackets. A fraction drops those.
    factors: list[tuple[str, str]] = []
    dividing = False

    def end_product() -> None:
        nonlocal dividing
        if dividing and len(factors) > 1:
            *above, (_, below) = factors
            done.append(f"<mfrac>{above[0][1] if len(above) == 1 else _product(above)}{below}</mfrac>")
        elif factors:
            done.append(_product(factors))
        factors.clear()
        dividing = False

    previous = ""
    for kind, text in tokens:
        if text == ")":
            break
        if factors and (text == "^" or text in _POWERS):
            power = f"<mn>{_POWERS[text]}</mn>" if text in _POWERS else _power(tokens)
            factors[-1] = (f"<msup>{factors[-1][0]}{power}</msup>",) * 2
        elif text == "(" and previous == "name":  # a function's argument
            factors[-1] = (
                f"<mrow>{factors[-1][0]}{_bracketed(_expression(tokens, stacked=stacked))}</mrow>",
            ) * 2
        elif text == "(":
            inside = _expression(tokens, stacked=stacked)
            factors.append((_bracketed(inside), inside))
        elif kind in ("number", "name"):
            factors.append((_atom(kind, text),) * 2)
        elif text == "·":
            if dividing:
                end_product()
                done.append("<mo>·</mo>")
        elif text == "/" and stacked and factors and not dividing:
            dividing = True
        else:
            end_product()
            done.append(_atom(kind, text))
        previous = kind
    end_product()
    return done


def _power(tokens: Iterator[tuple[str, str]]) -> str:
    kind, text = next(tokens, ("words", ""))
    if text in ("−", "-"):
        return f"<mrow><mo>−</mo>{_atom(*next(tokens, ('words', '')))}</mrow>"
    return _expression(tokens, stacked=False) if text == "(" else _atom(kind, text)


def _product(factors: list[tuple[str, str]]) -> str:
    return f"<mrow>{_TIMES.join(whole for whole, _ in factors)}</mrow>"


def _bracketed(inside: str) -> str:
    stretchy = "true" if "<mfrac>" in inside else "false"
    return f'<mrow><mo stretchy="{stretchy}">(</mo>{inside}<mo stretchy="{stretchy}">)</mo></mrow>'


def _atom(kind: str, text: str) -> str:
    if kind == "name":
        base, _, subscript = text.partition("_")
        return f"<msub><mi>{base}</mi><mtext>{subscript}</mtext></msub>" if subscript else f"<mi>{base}</mi>"
    tag = {"words": "mtext", "number": "mn", "sign": "mo"}[kind]
    return f"<{tag}>{escape(text).replace(' ', '&nbsp;')}</{tag}>"
