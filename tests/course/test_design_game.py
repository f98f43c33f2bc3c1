from dataclasses import replace
from functools import cache
from itertools import permutations, product

import ipywidgets
import numpy as np
import pvlib
import pytest

import ffwidgets as ffw
from ffwidgets.course import design_rules as rules
from ffwidgets.course.design_rules import EFFECTS, PROJECTS, SITES, Spend
from ffwidgets.course.progress import progress_here
from ffwidgets.widgets.kit.static import static_html
from tests.course.probes import bet, buttons, buy, words

PLANNED = {name: replace(site, projects=True) for name, site in SITES.items()}
each_site = pytest.mark.parametrize("site", PLANNED.values(), ids=PLANNED)
pytestmark = pytest.mark.usefixtures("folder")


@cache
def outcomes(site):
    """The power and fill factor of every design within the budget, by pvlib."""
    spends = [
        Spend(*tokens, *projects)
        for projects in product((0, 2), repeat=3)
        for tokens in product(range(11 - sum(projects)), repeat=5)
        if sum(tokens) + sum(projects) <= 10
    ]
    cells = rules.build(site, Spend(*np.transpose(spends)))
    found = pvlib.pvsystem.singlediode(*np.broadcast_arrays(*cells.to_pvlib()))
    power, ff = found["p_mp"], found["p_mp"] / (found["v_oc"] * found["i_sc"])
    return dict(zip(spends, power, strict=True)), dict(zip(spends, ff, strict=True))


@each_site
def test_pvlib_finds_the_same_winner_and_it_alone_scores_100(site):
    power, _ = outcomes(site)
    *_, second, first = sorted(power, key=power.get)
    assert first == rules.best_spend(site)
    assert sorted(rules.every_spend(site)) == sorted(spend for spend in power if sum(spend) == site.budget)
    assert rules.score(site, Spend()) == 0 < rules.score(site, second) < rules.score(site, first) == 100
    assert rules.efficiency(site, first) - rules.efficiency(site, second) > 0.0005


def test_each_winner_is_clearly_beaten_at_the_other_sites():
    for home, away in permutations(PLANNED.values(), 2):
        visitor, local = (rules.efficiency(away, rules.best_spend(site)) for site in (home, away))
        assert visitor < 0.9 * local


def steps(spend, names=Spend._fields, most=1):
    return [spend.plus(name, count) for name in names for count in range(1, most + 1)]


#: What a player with no plan looks at next, and how they rate the step from design `a` to design `b`.
GREEDY = {
    "best token": (lambda a: steps(a, EFFECTS), lambda power, ff, a, b: power[b]),
    "best buy": (steps, lambda power, ff, a, b: power[b]),
    "gain per token": (steps, lambda power, ff, a, b: (power[b] - power[a]) / (sum(b) - sum(a))),
    "factor per token": (steps, lambda power, ff, a, b: (power[b] / power[a]) ** (1 / (sum(b) - sum(a)))),
    "two tokens at a time": (lambda a: steps(a, most=2), lambda power, ff, a, b: power[b]),
    "squarest curve": (steps, lambda power, ff, a, b: ff[b]),
}


def greedy(site, strategy):
    (power, ff), (look, rate), spend = outcomes(site), GREEDY[strategy], Spend()
    while offers := {one: rate(power, ff, spend, one) for one in look(spend) if one in power}:
        spend = max(offers, key=offers.get)
    return spend


@each_site
@pytest.mark.parametrize("strategy", GREEDY)
def test_a_greedy_strategy_never_beats_par_and_falls_clearly_short(site, strategy):
    power, spend = outcomes(site)[0], greedy(site, strategy)
    assert rules.score(site, spend) <= rules.par(site) < 88
    assert power[spend] < 0.94 * max(power.values())


@each_site
def test_par_is_the_best_next_buy_and_no_design_with_under_two_projects_beats_it(site):
    """So no trading of tokens, among themselves or for any one project, leads up from par."""
    power, _ = outcomes(site)
    modest = [spend for spend in power if sum(getattr(spend, name) > 0 for name in PROJECTS) < 2]
    assert max(modest, key=power.get) == greedy(site, "best buy") == rules.greedy_spend(site)


@each_site
def test_a_first_project_is_never_the_best_next_buy_whatever_was_bought_before(site):
    power, _ = outcomes(site)
    for spend in power:
        if sum(spend) <= 8 and not any(getattr(spend, name) for name in PROJECTS):
            assert max(map(power.get, steps(spend, PROJECTS))) < max(map(power.get, steps(spend, EFFECTS)))


@each_site
def test_advice_names_a_token_worth_moving_or_rightly_questions_the_projects(site):
    (power, _), best = outcomes(site), rules.best_spend(site)
    assert rules.advice(site, rules.greedy_spend(site)).code == "wrong_plan"
    for index, spend in enumerate(rules.every_spend(site)):
        moves = {spend.plus(old, -1).plus(new, 1): old for old, new in permutations(EFFECTS, 2)}
        better = {old for moved, old in moves.items() if power.get(moved, 0) > power[spend]}
        if better and index % 47 == 0:
            [named] = [name for name in EFFECTS if name in rules.advice(site, spend).text]
            assert named in better
        elif not better and spend != best:
            assert rules.advice(site, spend).code == "wrong_plan" and spend[-3:] != best[-3:]


def test_without_projects_the_game_is_the_one_that_released_notebooks_describe():
    winners = [rules.best_spend(site) for site in SITES.values()]
    assert winners == [Spend(0, 5, 1, 2, 0), Spend(1, 0, 3, 2, 2), Spend(5, 0, 0, 1, 2)]
    game = ffw.DesignChallenge()
    assert "Oxide" not in text(game) and "8 left" in text(game)
    press(game, "Spend a token on coating")
    assert "Score: 0 of" not in text(game) and not progress_here().codes


def parts(widget):
    return [widget, *(part for child in getattr(widget, "children", ()) for part in parts(child))]


def press(game, words, times=1):
    [button] = [part for part in parts(game) if getattr(part, "description", "") == words]
    for _ in range(times):
        button.click()


def text(game):
    return " ".join(part.value for part in parts(game) if isinstance(part, ipywidgets.HTML))


@pytest.mark.parametrize("name", SITES)
def test_a_game_is_played_to_the_end(name):
    game, site = ffw.DesignChallenge(name, projects=True), PLANNED[name]
    press(game, "Take a token back from cooling")
    assert "no token on cooling" in text(game)
    press(game, "Spend a token on cooling", site.budget + 1)
    assert "tokens are spent" in text(game) and "0 left" in text(game)
    press(game, "Advice")
    assert "last token on cooling" in text(game)
    press(game, "Take all back")
    press(game, "Spend 2 tokens on oxide")
    assert "comes from inside the wafer" in text(game) and "8 left" in text(game)
    press(game, "Spend 2 tokens on oxide")
    assert "only once" in text(game)
    press(game, "Spend a token on cooling", 7)
    press(game, "Spend 2 tokens on rear contacts")
    assert "costs 2 tokens" in text(game) and "1 left" in text(game)
    press(game, "Take 2 tokens back from oxide")
    press(game, "Spend 2 tokens on rear contacts")
    assert "Only 20% of the carriers" in text(game)
    press(game, "Take all back")
    assert "10 left" in text(game) and "Score: 0 of" in text(game)
    buy(game, rules.best_spend(site))
    cell = rules.build(site, rules.best_spend(site))
    assert "The best design" in text(game) and f"{ffw.solve(cell).efficiency:.2%}" in text(game)
    assert game.scene["Your cell"].x[-1] == pytest.approx(ffw.solve(cell).v_oc)
    game.close()
    assert "Best: 100" in text(ffw.DesignChallenge(name, projects=True))


def test_the_last_bet_waits_until_par_is_beaten_at_every_site():
    for code, exercise in ffw.EXERCISES.items():
        if code.startswith("design.") and code != "design.more_light" and not exercise.optional:
            progress_here().attempt(code, correct=True)
    card, panel = ffw.ExerciseCard("design.more_light"), ffw.ProgressPanel("design")
    board = ffw.DesignScoreboard(card)
    assert "Show it anyway" in static_html(board) and "One token on coating" in static_html(board)
    for name, site in PLANNED.items():
        game = ffw.DesignChallenge(name, projects=True)
        buy(game, rules.greedy_spend(site))
        assert f"beat for: the {name}" in words(board) and not buttons(board)
        press(game, "Take all back")
        buy(game, rules.best_spend(site))
    assert "locked" not in words(board) and "finished" not in words(panel)
    bet(board, "both_rise")
    assert "Lesson 7 finished!" in words(panel)
    buttons(panel)["Start again"].click()
    assert not buttons(board) and "10 left" in text(game) and "Best: 0" in text(game)


def test_beating_par_is_celebrated_once():
    game = ffw.DesignChallenge("room", projects=True)
    buy(game, Spend(insulation=4, coating=2, pure_wafer=2, oxide=2))
    assert "Par beaten!" in text(game)
    press(game, "Take 2 tokens back from oxide")
    press(game, "Spend 2 tokens on oxide")
    assert "Par beaten!" not in text(game) and "✓ Par 86 beaten" in text(game)


def test_whoever_finished_with_no_score_finds_the_last_step_open():
    for code, exercise in ffw.EXERCISES.items():
        if code.startswith("design.") and not exercise.optional:
            progress_here().attempt(code, correct=True)
    assert "the prize" in words(ffw.DesignScoreboard(ipywidgets.HTML("the prize")))


def test_no_widget_is_left_open():
    before = set(ipywidgets.widgets.widget._instances)
    ffw.DesignChallenge().close()
    ffw.DesignScoreboard(ffw.DesignChallenge(projects=True)).close()
    assert not progress_here().listeners
    with pytest.raises(ValueError, match="must be a widget"):
        ffw.DesignScoreboard("design.more_light")
    with pytest.raises(ValueError, match="room, roof, concentrator"):
        ffw.DesignChallenge("moon")
    assert set(ipywidgets.widgets.widget._instances) <= before
