"""Every lesson, played from top to bottom: what a step names is on its page, and it can be finished."""

import html
import re
import textwrap
from dataclasses import dataclass, field

import ipywidgets
import nbformat
import pytest

import ffwidgets as ffw
from ffwidgets.course.design_rules import best_spend
from ffwidgets.course.lessons import LESSONS, exercises_of, notebook_of
from ffwidgets.scenes import Handle, colors
from tests.course.kernel import Kernel
from tests.course.probes import answer, bet, buttons, buy, errors_in, scenes_in, visible, words
from tests.lessons.prose import NOTEBOOKS

NAMES = ["00_tour.ipynb", *map(notebook_of, LESSONS)]
#: A laptop's screen holds about this many words of a lesson. Equations, rows and items take a line or more.
SCREEN, LINE = 330, 14

PRESSED = re.compile(r"\b(?:press|choose|tick|change|switch to|move the slider from)\s+\*+([^*]+)\*", re.I)
HANDLED = re.compile(
    r"(?:\b[Ww]atch|\b[Rr]aise|\b[Ll]ower|\b[Mm]ove|\b[Nn]ote) ((?:(?! to | until |, and )[^.?:;])+)"
)
SYMBOL = re.compile(r"(?<!\w)([A-Za-z]_\w+|FF|RMSE|γ|n)(?!\w)")
COLOURED = re.compile(r"\b(blue|orange|green|grey|red|purple) (?:curve|line|dot|rectangle|band|one)")


@dataclass
class Step:
    heading: str
    text: str = ""
    widgets: list = field(default_factory=list)


def cells_of(name):
    return nbformat.read(NOTEBOOKS / name, as_version=4).cells


def unfolded(markdown):
    return re.sub(r"(?s)<details>.*?</details>", "", markdown)


def plain(text):
    """`$V_{oc}$` and `I₀` as `V_oc` and `I_0`."""
    return re.sub(r"\\mathrm|\\text|[${}]", "", text.replace("\\gamma", "γ").replace("₀", "_0"))


def steps_of(name, kernel):
    steps = [Step("The opening")]
    for cell in cells_of(name):
        if cell.cell_type == "markdown":
            first, *others = re.split(r"(?m)^## ", unfolded(cell.source))
            steps[-1].text += f"\n{first}"
            steps += [Step(*part.partition("\n")[::2]) for part in others]
        elif isinstance(output := kernel.run(cell.source), ipywidgets.Widget):
            steps[-1].widgets.append(output)
    return steps


def on_show(widget):
    """The labels and values of the views, without the words of any card around them."""
    card = isinstance(widget, ffw.ExerciseCard)
    views = (
        [one for child in widget.children if not isinstance(child, ipywidgets.HTML) for one in visible(child)]
        if card
        else visible(widget)
    )
    markup = [
        one.value for one in views if isinstance(one, ipywidgets.HTML) and "ffw-help" not in one._dom_classes
    ]
    markup += [one.value for one in visible(widget, ipywidgets.HTML) if "ffw-meter" in one.value]
    markup += [getattr(one, "description", "") for one in views]
    markup += [label for one in views for label in getattr(one, "_options_labels", ())]
    markup += [
        text
        for scene in scenes_in(widget)
        for text in (scene.x.label, scene.y.label, *(m.name for m in scene.marks))
    ]
    text = re.sub(r"<sub>|<tspan[^>]*(?:baseline-shift|dy)[^>]*>", "_", " ".join(markup))
    return plain(
        html.unescape(re.sub(r"(?s)<style.*?</style>|<[^>]+>", " ", re.sub(r"</?(?:i|var)>", "", text)))
    )


def missing_from(text, widgets):
    """What the text tells the learner to press, move or watch, but the widgets do not show."""
    text, page = plain(" ".join(text.split())), " ".join(map(on_show, widgets))
    marks = [mark for widget in widgets for scene in scenes_in(widget) for mark in scene.marks]
    labels = {"Check", "Hint", "Show me why"} | set(re.findall(r"\w+", page))
    labels |= {"FF"} if "fill factor" in page.lower() else set()
    missing = [
        name for name in PRESSED.findall(text) if name not in labels and name.lower() not in page.lower()
    ]
    missing += [
        name for clause in HANDLED.findall(text) for name in SYMBOL.findall(clause) if name not in labels
    ]
    used = {str(getattr(mark, "color", ""))[:7] for mark in marks}
    missing += [name for name in COLOURED.findall(text) if getattr(colors, name.upper()) not in used]
    if re.search(r"[Dd]rag the ring", text) and not any(isinstance(mark, Handle) for mark in marks):
        missing.append("ring")
    if "dashed curve" in text and not any(getattr(mark, "dash", "") == "dashed" for mark in marks):
        missing.append("dashed curve")
    return missing


def play(card, kernel):
    """Do the exercise as a learner who loses every bet, and return what its card told them to do."""
    exercise = card._exercise
    if isinstance(exercise, ffw.ChoiceExercise) and exercise.bet:
        assert not scenes_in(card), f"{exercise.code} shows its experiment before the bet"
        bet(card, next(key for key in exercise.options if key != exercise.answer))
        assert "Show me why" in buttons(card), f"{exercise.code} has no experiment"
        buttons(card)["Show me why"].click()
        return exercise.instructions
    if isinstance(exercise, ffw.ChoiceExercise):
        visible(card, ipywidgets.RadioButtons)[0].value = exercise.answer
        buttons(card)["Check"].click()
    elif isinstance(exercise, ffw.NumberExercise):
        answer(card, f"{exercise.answer:.6g}")
    elif isinstance(exercise, ffw.SliderExercise):
        assert "Target:" in words(card), f"{exercise.code} draws no target"
        card._input._state.load(exercise.answer, sweep=card._input._state.sweep)
        assert "On target" in words(card)
        buttons(card)["Check"].click()
    else:
        kernel.run(textwrap.dedent(re.search(r"(?s)```python\n(.*?)```", exercise.solution)[1]))
        assert scenes_in(card), f"{exercise.code} draws nothing"
    return exercise.question


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
def test_what_a_step_names_is_on_its_page_and_playing_finishes_the_lesson(name, folder):
    kernel, faults = Kernel(), {}
    steps = steps_of(name, kernel)
    for step in steps:
        for widget in step.widgets:
            waiting = visible(widget, ffw.ExerciseCard)
            for card in waiting:
                faults[card._exercise.code] = missing_from(play(card, kernel), step.widgets)
                waiting += [inner for inner in visible(card, ffw.ExerciseCard) if inner not in waiting]
            for game in visible(widget, ffw.DesignChallenge):
                buy(game, best_spend(game._site))
        faults[step.heading] = missing_from(step.text, step.widgets) if step.widgets else []
        faults[step.heading] += [error for widget in step.widgets for error in errors_in(widget)]
    assert {place: found for place, found in faults.items() if found} == {}
    widgets = [widget for step in steps for widget in step.widgets]
    panels = [widget for widget in widgets if isinstance(widget, ffw.ProgressPanel)]
    assert name == NAMES[0] or "finished!" in words(panels[-1])
    for widget in widgets:
        widget.close()


def test_the_check_finds_what_is_missing():
    state = ffw.CellState()
    widgets = [ffw.ParameterPanel(state, controls=["ideality"]), ffw.IVPlot(state, layers=[], toolbar=False)]
    assert missing_from("Raise $n$ to 2, and press **Reset**. See the blue curve.", widgets) == []
    wrong = r"Raise $\gamma$. Watch $R_{sh}$, press **Fit**. Drag the ring along the purple curve."
    assert missing_from(wrong, widgets) == ["Fit", "γ", "R_sh", "purple", "ring"]


@pytest.mark.parametrize("name", NAMES)
def test_no_screen_passes_with_nothing_to_see_or_do(name):
    stretches = [""]
    for cell in cells_of(name):
        if cell.cell_type == "markdown":
            stretches[-1] += "\n" + unfolded(cell.source).partition("## Sources")[0]
        elif "setup" not in cell.metadata.get("tags", ()):
            stretches.append("")

    def length(text):
        lines = len(re.findall(r"(?m)^(\||#)", text)) + 1.5 * text.count("$$")
        return len(re.sub(r"(?s)\$\$.*?\$\$|(?m:^\|.*?$)", "", text).split()) + LINE * lines

    assert length(stretches[0]) < SCREEN / 2.5, "the first picture is on the first screen"
    assert [text.strip()[:60] for text in stretches if length(text) > SCREEN] == []


@pytest.mark.parametrize("name", NAMES)
def test_a_lesson_reads_the_same_in_every_front_end_and_fits_a_period(name):
    cells = cells_of(name)
    text = " ".join(cell.source for cell in cells)
    assert "Run All" not in text and int(re.search(r"Allow (\d+) minutes", text)[1]) <= 45


@pytest.mark.parametrize("lesson", LESSONS)
def test_a_typo_in_an_exercise_cannot_stop_the_page(lesson):
    code = [cell for cell in cells_of(notebook_of(lesson)) if cell.cell_type == "code"]
    for exercise in exercises_of(lesson).values():
        if isinstance(exercise, ffw.FunctionExercise):
            [stub] = [cell for cell in code if f"def {exercise.name}(" in cell.source]
            assert {"exercise", "raises-exception"} <= set(stub.metadata.tags)
            assert code[code.index(stub) + 1].source == f'ffw.ExerciseCard("{exercise.code}")'


@pytest.mark.parametrize(("number", "lesson"), list(enumerate(LESSONS, 1)))
def test_progress_calls_a_lesson_by_its_notebooks_title(number, lesson):
    heading = cells_of(notebook_of(lesson))[0].source.partition("\n")[0]
    assert plain(heading) == f"# Lesson {number}: {LESSONS[lesson]}"
