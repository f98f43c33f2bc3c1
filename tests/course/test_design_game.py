from itertools import permutations

import ipywidgets
import numpy as np
import pvlib
import pytest

import ffwidgets as ffw
from ffwidgets.course import design_rules as rules
from ffwidgets.course.design_rules import BUDGET, SITES, Spend

each_site = pytest.mark.parametrize("site", SITES.values(), ids=SITES)
ALL = Spend(*np.transpose(rules.every_spend()))


@each_site
def test_pvlib_finds_the_same_winner_and_it_alone_scores_100(site):
    powers = pvlib.pvsystem.singlediode(*np.broadcast_arrays(*rules.build(site, ALL).to_pvlib()))["p_mp"]
    second, first = (rules.every_spend()[k] for k in np.argsort(np.asarray(powers))[-2:])
    assert first == rules.best_spend(site)
    assert rules.score(site, Spend()) == 0 < rules.score(site, second) < rules.score(site, first) == 100
    assert rules.efficiency(site, first) - rules.efficiency(site, second) > 0.0005


def test_each_winner_is_clearly_beaten_at_the_other_sites():
    for home, away in permutations(SITES.values(), 2):
        visitor, local = (rules.efficiency(away, rules.best_spend(site)) for site in (home, away))
        assert visitor < 0.9 * local


@each_site
def test_moving_one_token_improves_every_design_but_the_best(site):
    efficiency, spends = rules.efficiency(site, ALL), np.transpose(ALL)
    neighbors = np.abs(spends[:, None] - spends).sum(axis=2) == 2
    assert sum(own >= efficiency[near].max() for own, near in zip(efficiency, neighbors, strict=True)) == 1


@each_site
def test_advice_names_a_token_worth_moving_and_not_where_to(site):
    for spend in rules.every_spend()[::29]:
        feedback = rules.advice(site, spend)
        if not feedback.correct:
            [named] = [name for name in Spend._fields if name in feedback.text]
            moved = [spend.plus(named, -1).plus(name, 1) for name in Spend._fields]
            assert getattr(spend, named) > 0
            assert max(rules.efficiency(site, each) for each in moved) > rules.efficiency(site, spend)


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
    game, site = ffw.DesignChallenge(name), SITES[name]
    press(game, "Take a token back from cooling")
    assert "no token on cooling" in text(game)
    press(game, "Spend a token on cooling", BUDGET + 1)
    assert "tokens are spent" in text(game) and "0 left" in text(game)
    press(game, "Advice")
    assert "last token on cooling" in text(game)
    press(game, "Start again")
    assert f"{BUDGET} left" in text(game) and "Score: 0 of" in text(game)
    for improvement, tokens in rules.best_spend(site)._asdict().items():
        press(game, f"Spend a token on {improvement}", tokens)
    cell = rules.build(site, rules.best_spend(site))
    assert "The best design" in text(game) and f"{ffw.solve(cell).efficiency:.2%}" in text(game)
    assert game._curves.mark.x[1, -1] == pytest.approx(ffw.solve(cell).v_oc)
    game.close()


def test_no_widget_is_left_open():
    before = set(ipywidgets.widgets.widget._instances)
    ffw.DesignChallenge().close()
    with pytest.raises(ValueError, match="room, roof, concentrator"):
        ffw.DesignChallenge("moon")
    assert set(ipywidgets.widgets.widget._instances) <= before
