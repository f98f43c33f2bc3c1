from dataclasses import replace
from itertools import permutations

import ipywidgets
import numpy as np
import pvlib
import pytest

import ffwidgets as ffw
from ffwidgets.course import design_rules as rules
from ffwidgets.course.design_rules import BUDGET, SITES, Spend

PLANNED = {name: replace(site, projects=True) for name, site in SITES.items()}
each_site = pytest.mark.parametrize("site", PLANNED.values(), ids=PLANNED)
pytestmark = pytest.mark.usefixtures("folder")


@each_site
def test_pvlib_finds_the_same_winner_and_it_alone_scores_100(site):
    spends = rules.every_spend(site)
    cells = rules.build(site, Spend(*np.transpose(spends)))
    powers = pvlib.pvsystem.singlediode(*np.broadcast_arrays(*cells.to_pvlib()))["p_mp"]
    second, first = (spends[k] for k in np.argsort(np.asarray(powers))[-2:])
    assert first == rules.best_spend(site) and set(map(sum, spends)) == {BUDGET}
    assert rules.score(site, Spend()) == 0 < rules.score(site, second) < rules.score(site, first) == 100
    assert rules.efficiency(site, first) - rules.efficiency(site, second) > 0.0005


def test_each_winner_is_clearly_beaten_at_the_other_sites():
    for home, away in permutations(PLANNED.values(), 2):
        visitor, local = (rules.efficiency(away, rules.best_spend(site)) for site in (home, away))
        assert visitor < 0.9 * local


@each_site
def test_always_taking_the_best_next_token_loses(site):
    spend = Spend()
    for _ in range(BUDGET):
        spend = max(
            (spend.plus(name, 1) for name in Spend._fields), key=lambda each: rules.efficiency(site, each)
        )
    assert spend == rules.greedy_spend(site) and rules.score(site, spend) < 92
    moved = [
        spend.plus(old, -1).plus(new, 1) for old, new in permutations(Spend._fields, 2) if getattr(spend, old)
    ]
    assert max(rules.efficiency(site, each) for each in moved) < rules.efficiency(site, spend)


@each_site
def test_advice_names_a_token_worth_moving_or_says_to_change_the_plan(site):
    assert rules.advice(site, rules.greedy_spend(site)).code == "wrong_plan"
    for spend in rules.every_spend(site)[::47]:
        feedback = rules.advice(site, spend)
        if feedback.code.startswith("too_much"):
            [named] = [name for name in rules.EFFECTS if name in feedback.text]
            moved = [spend.plus(named, -1).plus(name, 1) for name in rules.EFFECTS]
            assert getattr(spend, named) > 0
            assert max(rules.efficiency(site, each) for each in moved) > rules.efficiency(site, spend)


def test_without_projects_the_game_is_the_one_that_released_notebooks_describe():
    winners = [rules.best_spend(site) for site in SITES.values()]
    assert winners == [Spend(0, 5, 1, 2, 0), Spend(1, 0, 3, 2, 2), Spend(5, 0, 0, 1, 2)]
    assert "Oxide" not in text(ffw.DesignChallenge())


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
    press(game, "Spend a token on cooling", BUDGET + 1)
    assert "tokens are spent" in text(game) and "0 left" in text(game)
    press(game, "Advice")
    assert "last token on cooling" in text(game)
    press(game, "Take all back")
    press(game, "Spend a token on oxide", 2)
    assert "does nothing until" in text(game) and "Score: 0 of" in text(game)
    press(game, "Take all back")
    assert f"{BUDGET} left" in text(game) and "Score: 0 of" in text(game)
    for improvement, tokens in rules.best_spend(site)._asdict().items():
        press(
            game,
            f"Spend a token on {improvement}",
            tokens,
        )
    cell = rules.build(site, rules.best_spend(site))
    assert "The best design" in text(game) and f"{ffw.solve(cell).efficiency:.2%}" in text(game)
    assert game.scene["Your cell"].x[-1] == pytest.approx(ffw.solve(cell).v_oc)
    game.close()
    assert "Your best: 100" in text(ffw.DesignChallenge(name, projects=True))


def test_no_widget_is_left_open():
    before = set(ipywidgets.widgets.widget._instances)
    ffw.DesignChallenge().close()
    with pytest.raises(ValueError, match="room, roof, concentrator"):
        ffw.DesignChallenge("moon")
    assert set(ipywidgets.widgets.widget._instances) <= before
