"""Pickling and deep copies. Run against the built wheel."""

import copy
import functools
import pickle

import gymnasium
import numpy as np
import pytest

from hunt_arena import Batch, Encoder, Game, GameBatch, State, _native, envs

pytestmark = pytest.mark.filterwarnings("error")
STRONGEST = {"hunt": "hunter", "snake": "searcher", "wumpus": "walker", "mastermind": "genetic"}


def copies(thing):
    pickled = pickle.loads(pickle.dumps(thing))
    return [pickled] if isinstance(thing, State) else [copy.deepcopy(thing), pickled]


def assert_all_go_on_alike(original, play):
    """`play` gives what the next turns bring. The original plays first, so it shares nothing."""
    others = copies(original)
    expected = play(original)
    for other in others:
        np.testing.assert_equal(play(other), expected)


@pytest.mark.parametrize("game", STRONGEST)
def test_a_batch(game):
    def play(batch):
        chance, seen = np.random.default_rng(1), []
        for _ in range(47):
            actions = chance.integers(4, size=(5, 2, 4) if game == "mastermind" else (5, 2))
            seen.append(copy.deepcopy([batch.step(actions), batch.final_observations]))
        return seen

    bonus = 0.5 if game in ("wumpus", "mastermind") else 0
    batch = Batch(
        5, game=game, agents=2, opponents=[STRONGEST[game]], turns=30, bonus=bonus, threads=2
    )
    for unstarted in copies(batch):
        assert np.array_equal(unstarted.reset(seed=1), batch.reset(seed=1))
    play(batch)
    assert_all_go_on_alike(batch, play)


@pytest.mark.parametrize("game", STRONGEST)
def test_a_gymnasium_environment(game):
    def play(env):
        seen = []
        for _ in range(27):
            seen.append((env.step(env.action_space.sample()), env.render()))
            if any(seen[-1][0][2:4]):
                seen.append(env.reset())
        return seen

    env = gymnasium.make(
        f"{game.title()}-v0", opponents=[STRONGEST[game]], turns=20, render_mode="ansi"
    )
    env.reset(seed=1), env.action_space.seed(1)
    play(env)
    assert_all_go_on_alike(env, play)


@pytest.mark.parametrize(
    "make",
    [envs.HuntParallelEnv, envs.WumpusParallelEnv, functools.partial(envs.GameEnv, "tic-tac-toe")],
)
def test_a_pettingzoo_environment(make):
    def play(env):
        seen = []
        for _ in range(23):
            actions = {agent: env.action_space(agent).sample() for agent in env.agents}
            seen.append(env.step(actions) if actions else env.reset())
        return seen

    env = make()
    env.reset(seed=1)
    play(env)
    assert_all_go_on_alike(env, play)


@pytest.mark.parametrize("name", [name for name, _, _ in _native.GAMES])
def test_a_state_keeps_its_luck(name):
    def play(state):
        seen = []
        for _ in range(5):
            if not state.is_over:
                state.step(after=0.3 if state.game.is_real_time else None)
            branch = state.copy()
            if not branch.is_over:
                branch.step()
            seen.append(
                [state.facts, state.time, state.percepts(state.game.players[0]), branch.facts]
            )
        return seen

    state = Game(name).start(seed=1)
    play(state)
    state = state.copy()
    play(state)
    assert_all_go_on_alike(state, play)


def test_each_deep_copy_of_a_state_has_luck_of_its_own_as_a_search_needs():
    state = Game("tic-tac-toe").start(seed=1)
    branches = [copy.deepcopy(state) for _ in range(20)]
    for branch in branches:
        branch.step()
    assert len({tuple(branch.facts) for branch in branches}) > 3


def test_a_state_keeps_its_luck_after_random_games():
    def play(state):
        state.step()
        return state.play_out(50), state.facts

    state = Game("tic-tac-toe").start(seed=1)
    play(state), play(state)
    assert_all_go_on_alike(state, play)


@pytest.mark.parametrize("restart", [True, False])
@pytest.mark.parametrize(
    ("name", "games"), [("tic-tac-toe", 2), ("tic-tac-toe", 70), ("kuhn-poker", 9)]
)
def test_a_batch_of_described_games(name, games, restart):
    def play(batch):
        actions = np.full((games, len(batch.game.players)), -1)
        return [copy.deepcopy([batch.step(actions), batch.legal]) for _ in range(7)]

    batch = GameBatch(name, games, restart=restart)
    for unstarted in copies(batch):
        np.testing.assert_equal(unstarted.reset(seed=1), batch.reset(seed=1))
    play(batch)
    assert_all_go_on_alike(batch, play)


def test_a_game_keeps_its_settings_and_needs_its_file_no_more(tmp_path):
    [(file, text)] = [(file, text) for name, file, text in _native.GAMES if name == "snake-machine"]
    (tmp_path / file).write_text(text)
    saved = pickle.dumps(Game(tmp_path / file, rules={"players": 3}))
    (tmp_path / file).unlink()
    game = pickle.loads(saved)
    assert game.rules["players"] == len(game.players) == 3
    assert (
        game.start(seed=1).facts == Game("snake-machine", rules={"players": 3}).start(seed=1).facts
    )


@pytest.mark.parametrize(
    ("game", "first", "action", "second"),
    [
        ("hunt", "#I 2 10 -5 2 9|#P a|", 1, "#K 2 1|#P H|"),
        ("snake", "#I 2 5 5 9 2 9|", 1, "#s 1 0 0|#s 2 1 0|"),
        ("wumpus", "#I 1 1 9|#a 1 1|#b|", 1, "#a 2 1|"),
        ("mastermind", "#I 1 2 9 1|", [0, 1], "#p 1 0|"),
    ],
)
def test_an_encoder(game, first, action, second):
    first, second = (f"{text}#E|".replace("|", "\0").encode() for text in (first, second))
    encoder = Encoder(game)
    encoder.encode(first), encoder.answer(action)
    assert_all_go_on_alike(encoder, lambda it: it.encode(second))


def test_environments_in_mid_match_go_to_spawned_processes():
    env = envs.SnakeEnv(turns=9)
    env.reset(seed=1), env.step(0)
    makers = [functools.partial(copy.deepcopy, env)] * 2
    near = gymnasium.vector.SyncVectorEnv(makers)
    far = gymnasium.vector.AsyncVectorEnv(makers, context="spawn")
    try:
        for turn in range(20):
            actions = np.array([turn % 4, 1])
            np.testing.assert_equal(far.step(actions), near.step(actions))
    finally:
        far.close()
