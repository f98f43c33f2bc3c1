"""The banner that marks the end of a lesson, a game or the course."""

from ffwidgets.course.lessons import LESSONS
from ffwidgets.course.text_html import inline_html

CELEBRATION_CSS = """
.ffw-finish { display: flex; align-items: center; gap: .9em; margin: .6em 0; padding: .8em 1em;
  border-radius: 8px; background: color-mix(in srgb, #009e73 16%, var(--ffw-page)); }
.ffw-finish > svg { flex: none; width: 3.4em; height: 3.4em; }
.ffw-finish strong { display: block; font-size: 1.3em; }
@media (prefers-reduced-motion: no-preference) {
  .ffw-finish > svg { animation: ffw-sunrise .9s ease-out; }
  @keyframes ffw-sunrise { from { transform: scale(.2) rotate(-120deg); } 70% { transform: scale(1.15); } }
}
"""
_SUN = (
    '<svg viewBox="-24 -24 48 48" aria-hidden="true"><circle r="20" fill="none" stroke="#e8a317" '
    'stroke-width="6" stroke-dasharray="2.47 8"/><circle r="14" fill="#e8a317"/><path d="M-7 0l5 5 9-10" '
    'fill="none" stroke="#212121" stroke-width="3" stroke-linecap="round" stroke-linejoin="round"/></svg>'
)


def celebration_html(headline: str, text: str) -> str:
    words = f"<strong>{inline_html(headline)}</strong> {inline_html(text)}"
    return f'<div class="ffw-finish" role="status">{_SUN}<div>{words}</div></div>'


def lesson_finished_html(lesson: str, remark: str = "") -> str:
    names = list(LESSONS)
    if lesson not in names:
        return celebration_html("Lesson finished!", remark)
    following = [f"Next comes “{LESSONS[name]}”." for name in names[names.index(lesson) + 1 :]]
    return celebration_html(f"Lesson {names.index(lesson) + 1} finished!", " ".join([remark, *following[:1]]))
