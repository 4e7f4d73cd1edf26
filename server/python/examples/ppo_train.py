"""Trains a policy with Stable-Baselines3's PPO, and writes a folder that can be handed in.

pip install stable-baselines3
python ppo_train.py snake mine
arena compare mine greedy
"""

import argparse
import itertools
from pathlib import Path
from typing import Any

import gymnasium
import numpy as np
import ppo_agent
import torch
from gymnasium.wrappers import TransformObservation
from stable_baselines3 import PPO
from stable_baselines3.common.env_util import make_vec_env
from stable_baselines3.common.vec_env import VecNormalize

import hunt_arena

# The environments take a game's settings in turn. Against `greedy` alone, a snake learns only to
# bite tails, and then cannot beat a rival that has none.
SETTINGS: dict[str, list[dict[str, Any]]] = {
    "hunt": [{"opponents": ["random"], "maze": "duel", "turns": 300}],
    "snake": [{"opponents": [rival], "turns": 300} for rival in ("idle", "greedy")],
    "wumpus": [{"opponents": [], "turns": 200, "bonus": 0.02}],
    "mastermind": [{"opponents": [], "bonus": 0.2}],
}


def make(game: str, settings: dict[str, Any]) -> gymnasium.Env[Any, Any]:
    env = gymnasium.make(f"hunt_arena.envs:{game.title()}-v0", **settings)
    fields = hunt_arena.Encoder(game).fields
    shape = ppo_agent.features(env.observation_space.sample(), fields).shape
    space = gymnasium.spaces.Box(0, np.log(256), shape)
    return TransformObservation(env, lambda seen: ppo_agent.features(seen, fields), space)


def main() -> None:
    parser = argparse.ArgumentParser(description="Trains a policy with PPO.")
    parser.add_argument("game", choices=SETTINGS)
    parser.add_argument("folder", type=Path, help="where the agent goes")
    parser.add_argument("--steps", type=int, default=300_000)
    parser.add_argument("--model", type=Path, help="also save the whole model in this zip")
    arguments = parser.parse_args()

    torch.set_num_threads(1)
    in_turn = itertools.cycle(SETTINGS[arguments.game])
    envs = make_vec_env(lambda: make(arguments.game, next(in_turn)), 32, seed=1)
    envs = VecNormalize(envs, norm_obs=False)
    settings = {"n_steps": 128, "batch_size": 512, "n_epochs": 4, "gamma": 0.95}
    model = PPO("MlpPolicy", envs, 2e-3, ent_coef=0.01, seed=1, device="cpu", verbose=1, **settings)
    model.learn(arguments.steps, log_interval=10)

    layers = [*model.policy.mlp_extractor.policy_net, model.policy.action_net]
    weights = [part.detach().numpy() for layer in layers for part in layer.parameters()]
    ppo_agent.save(arguments.folder, arguments.game, weights)
    if arguments.model:
        model.save(arguments.model)


if __name__ == "__main__":
    main()
