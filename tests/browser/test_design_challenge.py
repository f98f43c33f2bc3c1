from playwright.sync_api import expect

from ffwidgets.course.design_rules import SITES, best_spend


def test_the_game_is_won_by_keyboard(lab):
    game = lab.run('ffw.DesignChallenge("room")').locator(".ffw-DesignChallenge")
    game.get_by_role("button", name="Spend a token on cooling").click()
    expect(game).to_contain_text("made no difference")
    game.get_by_role("button", name="Take a token back from cooling").click()
    expect(game).to_contain_text("8 left")
    for name, tokens in best_spend(SITES["room"])._asdict().items():
        for _ in range(tokens):
            game.get_by_role("button", name=f"Spend a token on {name}").press("Space")
    expect(game).to_contain_text("The best design")
    expect(game).to_contain_text("Score: 100 of 100")
