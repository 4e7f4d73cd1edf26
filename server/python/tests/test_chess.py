"""The bundled chess against python-chess, through `arena game walk`."""

import json
import random
import subprocess
from collections import Counter

import chess


def spelled(move):
    squares = (move.from_square, move.to_square)
    words = [str(part + 1) for square in squares for part in divmod(square, 8)[::-1]]
    if move.promotion:
        words.append(chess.piece_name(move.promotion))
    return f"(move {' '.join(words)})"


def ending(board):
    for name, has_ended in [
        ("mate", board.is_checkmate()),
        ("stalemate", board.is_stalemate()),
        ("material", board.is_insufficient_material()),
        ("fifty", board.halfmove_clock >= 100),
        ("repetition", board.is_repetition(3)),
    ]:
        if has_ended:
            return name
    return None


def random_game(chance, met):
    """Each position's legal moves, the moves that are played, and the scores."""
    board, legal, played = chess.Board(), [], []
    while not ending(board):
        moves = list(board.legal_moves)
        legal.append(sorted(map(spelled, moves)))
        # Left to chance, these would be rare.
        rare = [move for move in moves if board.is_castling(move) or board.is_en_passant(move)]
        move = chance.choice(rare if rare and chance.random() < 0.7 else moves)
        met.update(
            castling=board.is_castling(move),
            passing=board.is_en_passant(move),
            promotion=bool(move.promotion),
        )
        played.append([spelled(move), "noop"][:: 1 if board.turn else -1])
        board.push(move)
    met[ending(board)] += 1
    scores = [0, 100][:: 1 if board.turn else -1] if board.is_checkmate() else [50, 50]
    return legal, played, scores


def test_the_legal_moves_and_the_ends_of_random_games_agree():
    chance, met = random.Random(1), Counter()
    for _ in range(100):
        legal, played, scores = random_game(chance, met)
        lines = "".join(json.dumps(step) + "\n" for step in played)
        command = ["arena", "game", "walk", "chess"]
        walk = subprocess.run(command, input=lines, capture_output=True, text=True, check=True)
        *states, last = map(json.loads, walk.stdout.splitlines())
        assert [sorted(state["legal"][ply % 2]) for ply, state in enumerate(states)] == legal
        assert (last["terminal"], last["goals"]) == (True, scores)
    assert len(+met) == 8, met
