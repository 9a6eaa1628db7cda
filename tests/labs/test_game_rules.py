from dataclasses import replace

import pandas as pd
import pytest

import cohortlab as cl
from cohortlab.labs.game.harvest_rules import by_advice, fixed_quota, played_out
from cohortlab.labs.game.hidden_herd import HiddenHerd
from cohortlab.labs.game.rules import BUDGET, CEILING, FLOOR, SEASONS, Game, Move
from cohortlab.labs.game.verdict import Result, verdict
from cohortlab.labs.lesson18 import advice_errors


def start(seed=23, model=cl.integrated):
    return Game.start(seed, model)


def no_answer(*_, **__):
    raise cl.FitError("It did not converge.")


def test_a_seed_is_one_herd_of_about_its_drawn_size():
    herds = [HiddenHerd.drawn(seed) for seed in (1, 1, 2, 3, 4)]
    assert herds[0].totals.equals(herds[1].totals) and not herds[0].totals.equals(herds[2].totals)
    for herd in herds:
        assert herd.totals[2026] == pytest.approx(herd.secrets.size, rel=0.05)


def test_surveys_cost_credits_and_change_only_what_is_known():
    plain, surveyed = (start().play(Move(200, x, x)).play(Move(200)) for x in (False, True))
    assert plain.herd.totals.equals(surveyed.herd.totals)
    assert plain.files.index.equals(surveyed.files.index)
    assert (plain.money, surveyed.money) == (100, 75)
    assert plain.files.counts is None and surveyed.files.counts.index.tolist() == [2026]
    assert surveyed.files.collars.sum(axis=1).to_dict() == {2026: 40}
    before, after = (game.belief.now.upper / game.belief.now.lower for game in (plain, surveyed))
    assert after < before


def test_the_model_gets_the_records_and_nothing_else():
    calls = []
    game = start(model=lambda *args, **more: calls.append(more) or no_answer())
    other = start(2, game.model)
    assert game.belief is None and other.belief is None
    same = [name for name in calls[0] if name not in ("effort", "index")]
    assert [calls[0][name] for name in same] == [calls[1][name] for name in same]
    assert repr(game) == "Game(seed=23, moves=())"
    scales = [(x.herd.totals / x.files.index).median() for x in (game, other)]
    assert abs(scales[0] / scales[1] - 1) > 0.1  # so no multiple of the index gives the herd


def test_bad_moves_are_refused():
    game = start()
    with pytest.raises(cl.DataError, match="quota"):
        game.play(Move(-1))
    with pytest.raises(cl.DataError, match="hidden until"):
        verdict(game)
    for _ in range(4):
        game = game.play(Move(200, True, True))
    with pytest.raises(cl.DataError, match="cost 10 credits, and you have 0"):
        game.play(Move(200, collars=True))
    with pytest.raises(cl.DataError, match="over"):
        played_out(game, fixed_quota).play(Move(0))


def test_births_turn_in_their_year():
    herd = HiddenHerd.drawn(23)
    unturned = replace(herd, secrets=replace(herd.secrets, turn=1))
    for _ in range(7):
        herd, unturned = herd.hunted(150, False, False), unturned.hunted(150, False, False)
    ratio = herd.truth.numbers.loc[0] / unturned.truth.numbers.loc[0]
    assert (ratio.loc[: herd.secrets.turn_year - 1] == 1).all()
    assert ratio[herd.secrets.turn_year] == pytest.approx(herd.secrets.turn, abs=0.01)


def test_the_score_counts_the_ten_herds_that_the_player_left():
    herd = pd.Series([5, FLOOR, CEILING, FLOOR - 1, CEILING + 1, *[1300] * 6], range(2026, 2037))
    result = Result(herd, 0, 0, False)
    assert (result.score, result.won, result.misses.index.tolist()) == (8, True, [2029, 2030])
    assert not replace(result, herd=herd.replace(FLOOR, 0)).won


def test_a_player_who_copies_a_rival_meets_the_same_luck():
    game = played_out(start(), by_advice)
    end = verdict(game)
    assert end.player.herd.equals(end.advised.herd) and len(end.player.herd) == SEASONS + 1
    assert end.player.shot == pytest.approx(sum(move.quota for move in game.moves), rel=0.05)
    assert end.player.spent == BUDGET - game.money == 95
    assert end.player.won and not end.fixed.won and "keeps you on" in end.headline
    assert end.believed.loc[2026].to_dict() == start().belief.now.to_dict()  # no hindsight


@pytest.mark.parametrize(
    ("policy", "headline", "lesson"),
    [
        (lambda _: Move(0), "replaces you", "raise the quota"),
        (lambda _: Move(1000), "The herd is gone", "cut the quota"),
        (lambda game: Move(by_advice(game).quota), "replaces you", "count early"),
    ],
)
def test_the_verdict_names_what_went_wrong(policy, headline, lesson):
    end = verdict(played_out(start(), policy))
    assert headline in end.headline and lesson in " ".join(end.sentences)


def test_a_game_can_be_finished_with_no_model():
    end = verdict(played_out(start(model=no_answer), fixed_quota))
    assert end.believed.isna().all(axis=None) and "never had an answer" in " ".join(end.sentences)
    assert end.advised.shot == 0


def test_thought_and_surveys_beat_a_fixed_quota():
    starts = [start(seed) for seed in range(1, 5)]
    fixed, advised = (
        sum(Result.of(played_out(game, rule)).score for game in starts)
        for rule in (fixed_quota, by_advice)
    )
    assert advised >= 32 > fixed


def test_a_wrong_m_moves_the_herd_far_more_than_the_steady_quota():
    herd = cl.simulate(births=0.42, oldest_age=6, noise=False)
    right, wrong = (
        advice_errors(
            cl.advise(cl.integrated(herd.harvest, m, m_cv=0, effort=herd.effort), seed=1), herd
        )
        for m in (0.1, 0.2)
    )
    assert right.abs().max() < 0.03
    assert wrong["herd"] > 0.5 and abs(wrong["quota"]) < 0.05
