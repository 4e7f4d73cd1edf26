"""Games that are described in a file. Run against the built wheel."""

import copy
import re
from pathlib import Path

import numpy as np
import pytest
from pettingzoo.test import parallel_api_test, parallel_seed_test

from hunt_arena import Game, GameBatch, _native
from hunt_arena.envs import GameEnv

pytestmark = pytest.mark.filterwarnings("error")
BUNDLED = [name for name, _, _ in _native.GAMES]

# Chance hides a coin, and only `seer` is shown it.
COIN = """(role seer) (role blind) (role random) (init fresh) (side heads) (side tails)
(<= (legal random (toss ?s)) (true fresh) (side ?s))
(<= (legal random noop) (not (true fresh)))
(<= (legal ?r noop) (role ?r) (distinct ?r random) (true fresh))
(<= (legal ?r (guess ?s)) (role ?r) (distinct ?r random) (side ?s) (not (true fresh)))
(<= (next (coin ?s)) (does random (toss ?s)))
(<= (sees seer (coin ?s)) (does random (toss ?s)))
(<= (next (right ?r)) (does ?r (guess ?s)) (true (coin ?s)))
(<= (next done) (not (true fresh)))
(<= terminal (true done))
(<= (goal ?r 100) (true (right ?r)))
(<= (goal ?r 0) (role ?r) (true done) (not (true (right ?r))))"""

# The lamp is lit from second 2 to second 3, and a tap in that time wins.
LAMP = """(role me) (init 2 dark)
(<= (legal me tap) (true ?t lit))
(<= (next 1 lit) (expired dark))
(<= (next infinity (tapped ?t)) (does me tap) (true ?t lit))
(<= won (true infinity (tapped ?t)))
(<= terminal won) (<= terminal (expired lit))
(<= (goal me 100) won) (<= (goal me 0) (not won))"""


@pytest.fixture
def write(tmp_path):
    def game(text):
        (tmp_path / "mine.kif").write_text(text)
        return Game(tmp_path / "mine.kif")

    return game


@pytest.mark.parametrize("name", BUNDLED)
def test_pettingzoo_accepts_every_bundled_game(name):
    game = Game(name)
    parallel_api_test(GameEnv(game), num_cycles=300)
    parallel_seed_test(lambda: GameEnv(game), num_cycles=50)
    env = GameEnv(game, render_mode="rgb_array")
    observations, _ = env.reset(seed=1)
    while env.agents:
        assert all(env.observation_space(role).contains(it) for role, it in observations.items())
        observations, rewards, *_ = env.step({})
    assert all(0 <= reward <= 100 for reward in rewards.values())
    assert env.render().shape == (480, 640, 3)


def test_copies_count_the_games_of_tic_tac_toe():
    def count(state, depth):
        if depth == 0:
            return 1
        total = 0
        for x in state.legal("x"):
            for o in state.legal("o"):
                after = copy.deepcopy(state)
                after.step({"x": x, "o": o})
                total += count(after, depth - 1)
        return total

    start = Game("tic-tac-toe").start()
    assert [count(start, depth) for depth in (1, 3, 6)] == [9, 504, 54720]
    # In random play x wins 737 of 1260 games, and 8 of 63 are drawn.
    assert start.play_out(100_000)["x"] == pytest.approx(100 * 737 / 1260 + 50 * 8 / 63, abs=0.7)


def test_a_seed_repeats_and_each_copy_has_its_own_luck(write):
    def tosses(seed):
        start = write(COIN).start(seed)
        states = [start.copy() for _ in range(40)]
        for state in states:
            state.step()
            assert (state.percepts("seer"), state.percepts("blind")) == (state.facts, [])
        assert start.facts == ["fresh"]
        return [state.facts[0] for state in states]

    assert tosses(1) == tosses(1) != tosses(2)
    assert set(tosses(1)) == {"(coin heads)", "(coin tails)"}


def test_time_passes_before_a_move_and_a_refusal_changes_nothing(write):
    state = write(LAMP).start()
    with pytest.raises(ValueError, match="tap is not a legal move for me"):
        state.step({"me": "tap"}, after=1.5)
    assert (state.time, state.facts, state.lifetimes) == (0, ["dark"], [2])
    state.step({"me": "TAP"}, after=2.25)
    assert (state.facts, state.is_over, state.scores) == (["(tapped 0.75)"], True, {"me": 100})


def test_in_real_time_an_action_says_when(write):
    env = GameEnv(write(LAMP))
    env.reset()
    observations, *_, infos = env.step({})
    assert observations["me"]["lifetimes"][env.game.features("me").index("lit")] == 1
    numbers = {move: number for number, move in infos["me"]["legal"].items()}
    assert list(numbers) == ["(now tap)", "(soon-before-expiry tap)", "wait"]
    _, rewards, ended, _, infos = env.step({"me": numbers["(soon-before-expiry tap)"]})
    assert (rewards, ended, infos["me"]["features"]) == (
        {"me": 100},
        {"me": True},
        ["(tapped 0.01)"],
    )


def test_a_batch_shows_each_role_only_its_own_percepts(write):
    batch = GameBatch(write(COIN), 1000)
    batch.reset(seed=1)
    observations, rewards, dones = batch.step(np.full((1000, 2), -1))
    assert batch.game.features("seer") == ["(coin heads)", "(coin tails)"]
    assert not (observations["blind"].any() or rewards.any() or dones.any())
    assert batch.game.actions("seer") == ["(guess heads)", "(guess tails)", "noop"]
    guesses = np.stack([observations["seer"].argmax(axis=1), np.zeros(1000, int)], axis=1)
    observations, rewards, dones = batch.step(guesses)
    assert dones.all() and rewards[:, 0].min() == 100 and 45 < rewards[:, 1].mean() < 55
    assert not observations["seer"].any() and batch.legal["seer"][:, 2].all()


@pytest.mark.parametrize("games", [3, 600])
def test_a_batch_plays_as_single_states_do(games):
    game, chance = Game("tic-tac-toe"), np.random.default_rng(1)
    batch, states = GameBatch(game, games), [game.start() for _ in range(games)]
    features, ends = np.array(game.features("x")), 0
    moves = {role: np.array(game.actions(role)) for role in game.players}
    batch.reset()
    for _ in range(20):
        masks = [batch.legal[role] for role in game.players]
        actions = np.stack([(chance.random(it.shape) * it).argmax(axis=1) for it in masks], axis=1)
        observations, rewards, dones = batch.step(actions)
        for index, state in enumerate(states):
            state.step(
                {role: moves[role][n] for role, n in zip(moves, actions[index], strict=True)}
            )
            assert dones[index] == state.is_over
            assert list(rewards[index]) == ([*state.scores.values()] if state.is_over else [0, 0])
            if state.is_over:
                states[index], ends = game.start(), ends + 1
            assert list(features[observations["o"][index]]) == states[index].facts
            assert list(moves["o"][batch.legal["o"][index]]) == states[index].legal("o")
    assert ends >= 2 * games


def test_bad_input_is_explained_and_changes_nothing(write):
    with pytest.raises(ValueError, match=r"(?s)mine.kif:2.*unsafe"):
        write("(role me)\n(<= (legal me ?x) (role me))")
    with pytest.raises(ValueError, match="give a file, or one of: .*tic-tac-toe"):
        Game("hunt")
    with pytest.raises(RuntimeError, match="me has no score"):
        _ = write("(role me) (legal me go) (<= (goal me 1) (true won)) terminal").start().scores
    state = Game("tic-tac-toe").start()
    for moves, words in [({"z": "noop"}, "no role 'z'"), ({"x": "(mark"}, "is not a move")]:
        with pytest.raises(ValueError, match=words):
            state.step(moves)
    batch = GameBatch(state.game, 8)
    before = batch.reset()["x"].copy()
    with pytest.raises(ValueError, match="99 is not a legal action for o in game 7"):
        batch.step([[-1, -1]] * 7 + [[-1, 99]])
    assert (batch.step(np.full((8, 2), -1))[0]["x"] != before).sum(axis=1).tolist() == [4] * 8
    env = GameEnv(state.game)
    env.reset()
    infos = env.step({"x": 0, "o": 0})[4]
    assert [infos[role]["was_replaced"] for role in "xo"] == [False, True]


def test_the_manual_runs():
    page = (Path(__file__).parents[3] / "docs/training.md").read_text()
    names = {}
    for code in re.findall(r"```python\n(.*?)```", page.split("## Described games")[1], re.S):
        exec(code, names)
    assert names["best"] == "(mark 2 2)" and names["dones"].shape == (4096,)


def test_the_likely_mix_ups_name_their_fix():
    game = Game("tic-tac-toe")
    with pytest.raises(TypeError, match="a move is text from legal"):
        game.start().step({"x": 0})
    env = GameEnv(game)
    env.reset()
    with pytest.raises(TypeError, match="an action is a number"):
        env.step({"x": "(mark 1 1)"})
    with pytest.raises(ValueError, match="there is no file 'gone.kif'"):
        Game("gone.kif")
    with pytest.raises(ValueError, match="must be 0 or more"):
        Game("orchard").start().step(after=-1)
    with pytest.raises(ValueError, match="tic-tac-toe has turns"):
        game.start().step(after=1)
    assert game.start().legal("X") == game.start().legal("x")
    assert not env.step({"X": 0})[4]["x"]["was_replaced"]
    assert repr(game) == "<Game tic-tac-toe, with roles x, o>"


def test_states_compare_by_their_contents_and_are_no_keys():
    one, other = Game("tic-tac-toe").start(1), Game("tic-tac-toe").start(2)
    for state, cells in [(one, ["1 1", "2 2", "3 3"]), (other, ["3 3", "2 2", "1 1"])]:
        assert state == state.copy()
        for role, cell in zip("xox", cells, strict=True):
            state.step({role: f"(mark {cell})"})
    assert one == other != one.game.start()
    assert tuple(one.facts) == tuple(other.facts)
    with pytest.raises(TypeError, match="unhashable"):
        hash(one)
    early = Game("orchard").start(1)
    late = early.copy()
    late.step(after=0.001)
    assert early != late


def test_a_description_reads_the_files_beside_it(tmp_path):
    (tmp_path / "Limit.mc").write_text("module Limit\nstatic\n  public most : Int := 3;\nend\n")
    (tmp_path / "pick.mc").write_text(
        "module Pick\nimport Limit;\nopen seats: me;\n"
        "dynamic\n  public got : Int := 0;\n"
        "derived\n  score(seat : Agent) : Int := got;\n"
        "action\n  public pick(n in 1 .. most) when got = 0 := got := n end\nend\n"
    )
    batch = GameBatch(tmp_path / "pick.mc", 2, restart=False)
    batch.reset(seed=1)
    numbers = [batch.game.actions("me").index(f"(pick {n})") for n in (1, 3)]
    _, rewards, _ = batch.step(np.array(numbers).reshape(2, 1))
    assert rewards.ravel().tolist() == [1, 3]

    (tmp_path / "narrow.egg").write_text("Narrow is like FourInARow\n5x6 grid\n")
    assert len(Game(tmp_path / "narrow.egg").start().legal("red")) == 5


def test_a_description_takes_its_own_settings():
    game = Game("snake-machine", rules={"players": np.int64(3), "width": 5})
    assert len(GameEnv(game).possible_agents) == 3
    assert (game.rules["width"], game.rules["height"]) == (5, 15)
    for rules, words in [({"players": 99}, "16"), ({"widht": 5}, "width")]:
        with pytest.raises(ValueError, match=words):
            Game("snake-machine", rules=rules)


@pytest.mark.parametrize("games", [2, 70])
def test_a_batch_keeps_the_final_observation_of_a_game_that_it_replaces(games):
    going, staying = (GameBatch("tic-tac-toe", games, restart=it) for it in (True, False))
    first = going.reset(seed=1)["x"].copy()
    staying.reset(seed=1)
    dones = np.zeros(games, dtype=bool)
    while not dones.any():
        new, _, dones = going.step(np.full((games, 2), -1))
        last = staying.step(np.full((games, 2), -1))[0]
    assert np.array_equal(new["x"][dones], first[dones])
    assert np.array_equal(going.final_observations["o"][dones], last["o"][dones])
