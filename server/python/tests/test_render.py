"""The render modes. Run against the built wheel."""

import numpy as np
import pytest

from hunt_arena import Game, _native, envs

pytestmark = pytest.mark.filterwarnings("error")
NATIVE = [
    envs.HuntParallelEnv,
    envs.SnakeParallelEnv,
    envs.WumpusParallelEnv,
    envs.MastermindParallelEnv,
]


@pytest.mark.parametrize("make", NATIVE)
def test_an_image_has_one_size_and_shows_each_agent(make):
    env = make(render_mode="rgb_array")
    env.reset(seed=1)
    first = env.render()
    env.step({agent: env.action_space(agent).sample() for agent in env.agents})
    assert (first.shape, first.dtype) == (env.render().shape, np.uint8) == ((480, 640, 3), np.uint8)
    assert not np.array_equal(first, env.render())
    assert all((first == colour).all(axis=2).any() for colour in ([0, 215, 255], [255, 175, 0]))


def test_a_maze_with_more_cells_than_pixels_still_shows_its_agent():
    env = envs.HuntEnv([], maze=("." * 1000 + "\n") * 3, render_mode="rgb_array")
    env.reset(seed=1)
    assert (env.render()[:400] == [0, 215, 255]).all(axis=2).sum() == 1


def test_mastermind_as_text():
    rules = {"code": "BAL", "code_length": 3, "guesses": 2}
    env = envs.MastermindEnv([], rules=rules, render_mode="ansi")
    env.reset()
    env.step([0, 2, 5])
    assert env.render().splitlines() == [
        "mastermind, turn 1",
        "1 agent_1:",
        "code B A L",
        "   1 B L P ●○",
        "   2 · · ·",
        "1 agent_1  score 0  guesses left 1",
    ]


def test_human_prints_each_turn_by_itself(capsys):
    env = envs.HuntEnv([], maze="xxxx\nx.ax\nxxxx\n", render_mode="human")
    env.reset(seed=1)
    env.step(0)
    printed = capsys.readouterr().out
    assert printed.count("██1") == printed.count("≡a██") == 2 and "\x1b" not in printed
    assert "hunt, turn 0" in printed and "hunt, turn 1" in printed


def test_a_described_game_shows_its_board_and_at_the_end_its_scores():
    env = envs.GameEnv("tic-tac-toe", render_mode="ansi")
    env.reset(seed=1)
    env.step({"x": env.game.actions("x").index("(mark 2 2)")})
    assert "2 · X ·" in env.render().upper() and "score" not in env.render()
    while env.agents:
        rewards = env.step({})[1]
    assert f"1 x  score {rewards['x']:.0f}" in env.render()


def test_a_game_file_cannot_steer_the_terminal(tmp_path):
    text = next(text for name, _, text in _native.GAMES if name == "tic-tac-toe")
    (tmp_path / "a\x1b[2Jb.kif").write_text(text)
    env = envs.GameEnv(Game(tmp_path / "a\x1b[2Jb.kif"), render_mode="ansi")
    env.reset()
    assert env.render().startswith("a[2Jb, step 0\n")


@pytest.mark.parametrize("make", [envs.SnakeEnv, lambda **it: envs.GameEnv("tic-tac-toe", **it)])
def test_mistakes_are_named(make):
    with pytest.raises(ValueError, match="'text' is not a render_mode"):
        make(render_mode="text")
    with pytest.raises(RuntimeError, match=r"call reset\(\) before render\(\)"):
        make(render_mode="ansi").render()
    env = make()
    env.reset()
    with pytest.raises(RuntimeError, match="give the environment a render_mode"):
        env.render()
