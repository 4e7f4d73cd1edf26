"""Snake, Wumpus and MasterMind, and what all native games share. Run against the built wheel."""

import hashlib
import json
import os
import runpy
import subprocess
import sys
import threading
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
    ("settings", "digest"),
    [
        ({"agents": 4, "opponents": []}, "d5fea3b2e5cf2506"),
        (
            {"agents": 12, "opponents": ["reflex", "random"], "maze": ["minefield", "duel"]},
            "75b93eff43b847fd",
        ),
        (
            {"agents": 2, "opponents": ["explorer", "learner", "hunter"], "maze": "pillars"},
            "d94e0ff6da475d17",
        ),
        (
            {
                "agents": 7,
                "opponents": [],
                "maze": "TC t  \n RMa c\nH  VA \n",
                "rules": {"item_respawn_turns": 5, "ammo": 50},
            },
            "3dfd6bbe7ab9ec06",
        ),
        (
            {"agents": 3, "opponents": [], "maze": f"a{' ' * 20}T\n{' x' * 11}\n"},
            "4ddff875326eca12",
        ),
    ],
)
def test_a_seed_gives_the_arrays_that_were_released(settings, digest):
    batch, total = Batch(8, turns=300, **settings), hashlib.sha256()
    total.update(batch.reset(seed=7).tobytes())
    for turn in range(700):
        draws = hashlib.shake_128(str(turn).encode()).digest(8 * settings["agents"])
        actions = np.frombuffer(draws, np.uint8).reshape(8, -1) % 24
        for array in batch.step(np.where(actions < 15, actions, 1)):
            total.update(array.tobytes())
    assert total.hexdigest()[:16] == digest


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


@pytest.mark.parametrize("game", GAMES)
def test_a_final_observation_is_the_one_that_no_restart_leaves(game):
    going, staying = (Batch(9, game=game, agents=2, turns=40, restart=it) for it in (True, False))
    going.reset(seed=2), staying.reset(seed=2)
    is_first = np.ones(9, dtype=bool)
    for actions in random_actions(game, (40, 9, 2)):
        (new, _, dones), (last, rewards, over) = going.step(actions), staying.step(actions)
        assert not rewards[~is_first].any()
        ended, is_first = dones & is_first, is_first & ~dones
        assert np.array_equal(over, ~is_first)
        assert np.array_equal(going.final_observations[ended], last[ended])
        assert not ended.any() or not np.array_equal(new[ended], last[ended])
        assert (going.terminated ^ going.truncated)[dones].all() and not going.truncated[
            ~dones
        ].any()
        if over.all():
            break
    with pytest.raises(RuntimeError, match="call reset"):
        staying.step(actions)


def history(batch, game):
    total = hashlib.sha256(batch.reset(seed=3))
    for actions in random_actions(game, (60, 37, 2)):
        for array in (*batch.step(actions), batch.final_observations, batch.terminated):
            total.update(array)
    return total.hexdigest()


@pytest.mark.parametrize("game", GAMES)
def test_any_number_of_threads_gives_the_same(game):
    settings = {
        "game": game,
        "agents": 2,
        "turns": 25,
        "opponents": ["idle"] if game == "mastermind" else None,
    }
    assert len({history(Batch(37, threads=n, **settings), game) for n in (1, 2, 5, 99)}) == 1


@pytest.mark.skipif(not hasattr(os, "fork"), reason="it needs fork")
def test_a_batch_with_threads_goes_on_after_a_fork():
    program = """import os, signal, hunt_arena
batch = hunt_arena.Batch(4, threads=2)
batch.reset(seed=1)
child = os.fork()
signal.alarm(30)
print(batch.step([[1]] * 4)[0].sum(), flush=True)
child and os.wait()"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, timeout=60)
    parent, child = done.stdout.split()
    assert parent == child


def test_other_threads_run_during_a_step():
    batch, interval, has_run = Batch(64, opponents=["hunter"]), sys.getswitchinterval(), []
    batch.reset(seed=1)
    actions, gate = np.ones((64, 1), dtype=np.int64), threading.Event()
    other = threading.Thread(target=lambda: has_run.append(gate.wait()))
    # With so long an interval, a thread gets the GIL only when another gives it up.
    sys.setswitchinterval(1000)
    try:
        other.start()
        gate.set()
        assert any(batch.step(actions) and has_run for _ in range(500))
    finally:
        sys.setswitchinterval(interval)
        other.join()


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"game": "snak"}, "did you mean `snake`"),
        ({"game": "tic-tac-toe"}, "use GameBatch"),
        ({"game": "snake", "maze": "duel"}, "snake has no maze"),
        ({"game": "snake", "opponents": ["reflex"]}, "greedy"),
        ({"game": "snake", "agents": 4, "rules": {"width": 2, "height": 2}}, "do not fit"),
        ({"game": "wumpus", "rules": {"pit": 1}}, "did you mean `rules.pits`"),
        ({"game": "mastermind", "rules": {"code": "XX"}}, "not a code"),
        ({"bonus": 1}, "hunt has no bonus"),
        ({"threads": 0}, "number of threads"),
    ],
)
def test_bad_settings_are_named(settings, message):
    with pytest.raises(ValueError, match=message):
        Batch(1, **settings)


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
