"""LaTeX as MathML, which browsers typeset by themselves, in Jupyter and on the site alike."""

import re
from html import escape
from xml.etree.ElementTree import Element

#: The attributes that only lay out. LaTeX can also ask for links and styles, which are dropped.
_ATTRIBUTES = re.compile(
    "display|mathvariant|stretchy|fence|form|accent(under)?|(min|max)size|[lr]space|width|linethickness"
    "|displaystyle|scriptlevel|movablelimits|column(align|spacing)|rowspacing"
)


def mathml(latex: str, *, display: bool = False) -> str:
    """A `<math>` element. LaTeX that cannot be read is shown as it was written."""
    from latex2mathml.converter import convert_to_element

    try:
        return _markup(convert_to_element(latex, display="block" if display else "inline"))
    except Exception:  # the converter's errors have no common class
        return f"<code>{escape(latex)}</code>"


def _markup(element: Element) -> str:
    """The converter's own serialiser would let the contents of `\\text` through as HTML."""
    kept = "".join(
        f' {name}="{escape(value)}"' for name, value in element.items() if _ATTRIBUTES.fullmatch(name)
    )
    text = re.sub("&#x([0-9A-Fa-f]{1,5});", lambda entity: chr(int(entity[1], 16)), element.text or "")
    return f"<{element.tag}{kept}>{escape(text)}{''.join(map(_markup, element))}</{element.tag}>"
