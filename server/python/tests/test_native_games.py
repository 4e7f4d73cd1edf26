"""The environments of the native games. Run against the built wheel."""

import json
import runpy
import subprocess
from pathlib import Path

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env
from pettingzoo.test import parallel_api_test, parallel_seed_test

from hunt_arena import Batch, Encoder, envs

pytestmark = pytest.mark.filterwarnings("error")
GAMES = ["hunt", "snake", "wumpus", "mastermind"]
NORTH, EAST, SOUTH, WEST = range(4)


def arena(folder, command):
    done = subprocess.run(["arena", *command.split()], cwd=folder, capture_output=True, timeout=120)
    return json.loads(done.stdout)


def fields_of(encoder, *messages):
    for message in messages:
        seen = encoder.encode(f"{message}|#E|".replace("|", "\0").encode())
    return {name: seen[where].tolist() for name, where in encoder.fields.items()}


def random_actions(game, shape, seed=1):
    chance = np.random.default_rng(seed)
    if game == "mastermind":
        return chance.integers(6, size=(*shape, 4))
    return chance.integers(15 if game == "hunt" else 4, size=shape)


@pytest.mark.parametrize("game", GAMES)
def test_the_checkers_accept_it(game):
    env = gymnasium.make(f"{game.title()}-v0", turns=60)
    check_env(env.unwrapped)
    parallel = getattr(envs, f"{game.title()}ParallelEnv")
    parallel_api_test(parallel(agents=3, opponents=["idle"], turns=150), num_cycles=200)
    parallel_seed_test(lambda: parallel(turns=150))


@pytest.mark.parametrize(
    ("game", "rivals", "seed"),
    [
        ("snake", "greedy searcher", 5),
        ("wumpus", "reasoner walker", 4),
        ("wumpus", "idle", 2),
        ("mastermind", "genetic knuth", 5),
    ],
)
def test_a_socket_agent_sees_the_very_observations(tmp_path, game, rivals, seed):
    actions = random_actions(game, (300,)).tolist()
    (tmp_path / "agent.py").write_text(
        f"import hunt_arena\nactions, log = iter({actions}), open('seen', 'wb')\n"
        f"hunt_arena.run(lambda seen: (log.write(seen.tobytes()), next(actions))[1], game={game!r})"
        "\nlog.close()"
    )
    result = arena(
        tmp_path, f"match agent.py {rivals} --game {game} --seed {seed} --turns 300 --json"
    )
    env = getattr(envs, f"{game.title()}Env")(rivals.split(), turns=300)
    seen, score = [env.reset(seed=seed)[0]], int(game == "snake")
    for action in actions:
        observation, reward, terminated, truncated, _ = env.step(action)
        assert env.observation_space.contains(observation)
        score += reward
        if terminated or truncated:
            break
        seen.append(observation)
    assert len(seen) >= 10
    assert (tmp_path / "seen").read_bytes() == np.stack(seen).tobytes()
    assert score == result["agents"][0]["score"]


def test_a_policy_for_another_game_is_told_so(tmp_path):
    (tmp_path / "agent.py").write_text("import hunt_arena\nhunt_arena.run(lambda seen: 0)")
    for game, words in [("snake", "give run() game='snake'"), ("tic-tac-toe", "described game")]:
        command = f"arena match agent.py random --game {game}".replace(
            "random", "idle", game == "snake"
        )
        done = subprocess.run(
            command.split(), cwd=tmp_path, capture_output=True, text=True, timeout=60
        )
        assert words in done.stdout + done.stderr


def test_each_field_of_snake():
    lines = "#I 2 8 30 9 3 99|#v 1 29|#s 1 4 0 3 0 2 0|#s 2 2 1 2 2|#s 3 1 1|#f W"
    seen = fields_of(Encoder("snake"), lines)
    rows = ["".join(map(str, row)) for row in np.reshape(seen.pop("map"), (11, 11))]
    assert seen == {
        "open": [1, 1, 0, 0],
        "vitamin": [0, 0, 15, 1],
        "tail": [1, 0, 0, 0],
        "rival": [0, 0, 0, 1],
        "length": [2],
        "rival_length": [3],
        "target": [9],
        "failed": [1],
    }
    assert (
        rows == ["1" * 11] * 4 + ["11100654000", "11104300000", "11100300000"] + ["11100000000"] * 4
    )


def test_each_field_of_wumpus():
    walk = ["#I 1 1 99|#a 1 1", "#a 1 2|#s", "#a 1 1", "#a 2 1|#b", "#a 2 1|#b|#f E"]
    seen = fields_of(Encoder("wumpus"), *walk)
    rows = ["".join(map(str, row)) for row in np.reshape(seen.pop("map"), (9, 9))]
    assert seen == {
        "stench": [0],
        "breeze": [1],
        "glitter": [0],
        "died": [0],
        "failed": [1],
        "room": [2, 1],
        "safe": [1, 0, 0, 1],
        "unvisited": [1, 0, 0, 0],
        "visits": [0, 0, 0, 2],
    }
    assert rows == ["111001111"] * 3 + ["111421111", "111351111"] + ["1" * 9] * 4


def test_each_field_of_mastermind():
    encoder = Encoder("mastermind")
    assert fields_of(encoder, "#I 1 2 5 1")["chances"] == [17] * 12 + [0] * 36
    with pytest.raises(RuntimeError, match=r"encoder.answer\(action\)"):
        fields_of(encoder, "#p 1 0")
    assert encoder.answer([0, 0]) == "BB"
    fields_of(encoder, "#p 1 0", "#f ?")
    assert encoder.answer(np.array([0, 1])) == "BA"
    # BL, BV, BM and BP are left.
    assert fields_of(encoder, "#p 1 0") == {
        "guesses_left": [2],
        "failed": [0],
        "doubt": [20],
        "chances": [100, 0, 0, 0, 0, 0, 0, 0, 25, 25, 25, 25] + [0] * 36,
        "guesses": [1, 2] + [0] * 6 + [1, 1] + [0] * 70,
        "black": [1, 1] + [0] * 8,
        "white": [0] * 10,
    }


def ends(env, seed, action):
    env.reset(seed=seed)
    steps = [env.step(action)]
    while not any(steps[-1][2:4]):
        steps.append(env.step(action))
    return len(steps), sum(step[1] for step in steps), *steps[-1][2:4]


def test_the_rules_terminate_and_the_limit_on_turns_truncates():
    turns, *rest = ends(envs.SnakeEnv(rules={"target_length": 3}), 1, NORTH)
    assert rest == [0, True, False]
    assert ends(envs.SnakeEnv(rules={"target_length": 3}, turns=turns), 1, NORTH)[2:] == (
        True,
        False,
    )
    cut = envs.SnakeEnv(rules={"target_length": 3}, turns=turns - 1)
    assert ends(cut, 1, NORTH)[2:] == (False, True)

    assert ends(envs.WumpusEnv([], turns=7), 1, SOUTH) == (7, 0, False, True)
    full = envs.WumpusEnv(["idle"], rules={"width": 2, "height": 2, "pits": 1})
    outcomes = {ends(full, seed, NORTH) for seed in range(20)}
    assert outcomes == {(1, 1, True, False), (1, -1, True, False)}
    assert ends(envs.WumpusEnv(["reasoner"], rules={"pits": 0}), 1, SOUTH)[1:] == (0, True, False)

    env = envs.MastermindEnv(rules={"code": "BAL", "code_length": 3, "guesses": 4})
    assert ends(env, 1, [0, 1, 2]) == (1, 4, True, False)
    assert ends(env, 1, [0, 0, 0]) == (4, 0, True, False)


def test_an_agent_that_finishes_early_leaves_and_the_others_go_on():
    env = envs.MastermindParallelEnv(rules={"code": "BBBB"})
    env.reset()
    _, rewards, terminated, *_ = env.step({"agent_1": [0] * 4, "agent_2": [1] * 4})
    assert (rewards, env.agents) == ({"agent_1": 10, "agent_2": 0}, ["agent_2"])
    assert terminated == {"agent_1": True, "agent_2": False}
    assert env.step({"agent_2": [0] * 4})[1] == {"agent_2": 9} and not env.agents


def test_the_bonus_pays_for_each_discovery_once():
    env = envs.MastermindEnv(rules={"code": "BA", "code_length": 2}, bonus=2)
    env.reset()
    assert [env.step([0, 0])[1] for _ in range(2)] == pytest.approx([2 * np.log2(36 / 10), 0])
    env = envs.WumpusEnv([], rules={"width": 64, "height": 64}, bonus=0.5)
    env.reset(seed=1)
    assert [env.step(way)[1] for way in (NORTH, SOUTH, NORTH, EAST)] == [0.5, 0, 0, 0.5]


def test_a_bad_guess_is_named():
    env, batch = envs.MastermindEnv(), Batch(2, game="mastermind")
    env.reset(), batch.reset()
    for step, action, error, message in [
        (env.step, 3, TypeError, "a list of 4 whole numbers"),
        (env.step, "BBAA", TypeError, "a list of 4 whole numbers"),
        (env.step, [1, 2], ValueError, "has 2 pegs, and must have 4"),
        (env.step, [0, 0, 0, 6], ValueError, "6 is not a colour; use 0 to 5"),
        (batch.step, [[0], [0]], ValueError, r"\(matches, agents, pegs\) = \(2, 1, 4\)"),
        (batch.step, [[[0] * 4], [[0, 256, 0, 0]]], ValueError, r"256 is not a colour \(match 1,"),
    ]:
        with pytest.raises(error, match=message):
            step(action)


def test_the_folder_of_the_ppo_example_plays_its_weights_in_a_confined_tournament(tmp_path):
    example = runpy.run_path(Path(__file__).parents[1] / "examples/ppo_agent.py")
    fields = Encoder("snake").fields
    # A network that goes where the way is open and the vitamin lies.
    first = np.zeros((4, fields["map"].start), dtype=np.float32)
    first[:, fields["open"]], first[:, fields["vitamin"]] = np.eye(4), 0.2 * np.eye(4)
    zeros = np.zeros(4, dtype=np.float32)
    example["save"](tmp_path / "class/mine", "snake", [first, zeros, 200 * np.eye(4), zeros])
    tournament = "tournament class --out o --game snake --yardstick idle --games 4 --seed 1 --json"
    best = arena(tmp_path, tournament)["standings"][0]
    assert (best["name"], best["faults"], best["wins"]) == ("mine", 0, 4)
