"""Plays a policy that ppo_train.py has saved. It needs NumPy and hunt_arena, but not PyTorch."""

import os
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import hunt_arena

Numbers = NDArray[np.float32]


def features(observation: NDArray[np.uint8], fields: dict[str, slice]) -> Numbers:
    """What the network is given. A map takes long to learn from, so it is left out."""
    end = fields["map"].start if "map" in fields else None
    return np.asarray(np.log1p(observation[:end], dtype=np.float32))


def save(folder: Path, game: str, weights: Sequence[Numbers]) -> None:
    """Writes an agent to hand in. `weights` has each layer's matrix and then its bias."""
    folder.mkdir(parents=True, exist_ok=True)
    np.savez(folder / "policy.npz", *weights, game=game)
    (folder / "agent.py").write_bytes(Path(__file__).read_bytes())
    (folder / "agent.toml").write_text(f'game = "{game}"\n')


def preferences(weights: Sequence[Numbers], values: Numbers) -> Numbers:
    """The network of Stable-Baselines3's MlpPolicy: linear layers, with tanh between them."""
    *hidden, (last_matrix, last_bias) = zip(weights[::2], weights[1::2], strict=True)
    for matrix, bias in hidden:
        values = np.tanh(matrix @ values + bias)
    return last_matrix @ values + last_bias


def main() -> None:
    with np.load(Path(__file__).with_name("policy.npz")) as saved:
        game = str(saved["game"])
        weights = [saved[f"arr_{index}"] for index in range(len(saved) - 1)]
    fields = hunt_arena.Encoder(game).fields
    chance = np.random.default_rng(int(os.getenv("ARENA_AGENT_SEED", "0")))

    def policy(observation: NDArray[np.uint8]) -> int | list[int]:
        values = preferences(weights, features(observation, fields))
        # The greatest of these is a draw from the policy, as in training.
        noisy = values + chance.gumbel(size=len(values))
        if game == "mastermind":
            return [int(colours.argmax()) for colours in noisy.reshape(-1, 6)]
        return int(noisy.argmax())

    hunt_arena.run(policy, game=game)


if __name__ == "__main__":
    main()
