import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;

/**
 * An agent for any described game. It tries each move, plays random games from there, and takes the
 * move with the best mean score. The end of Arena.java says what a turn and a state hold.
 */
public final class Agent {
  private static final int GAMES = 50; // random games after each try
  private static final double THINKING = 0.1; // seconds for a turn
  private static final double BEAT = 0.25; // in real time, it moves at each multiple of this
  private final Random chance = new Random(Arena.seed());

  /** The mean score after a move. With hidden information, each try starts from a new guess. */
  private static double value(Arena.Turn turn, String move, double delay) {
    int tries = turn.hidden ? 5 : 1;
    double total = 0;
    for (int i = 0; i < tries; i++) {
      Arena.State state = turn.now();
      if (state != null && delay > 0 && !state.over) {
        state = state.next(Map.of(), delay);
      }
      if (state != null && state.legal.get(turn.role).contains(move)) {
        total += state.next(Map.of(turn.role, move)).play(GAMES).scores().get(turn.role);
      }
    }
    return total / tries;
  }

  /** Called once a turn. What you print here shows beside that turn in a replay. */
  private String act(Arena.Turn turn) {
    if (turn.legal.isEmpty()) { // only in real time
      return Arena.waitFor(Arena.FOREVER);
    }
    double delay = turn.time == null ? 0 : BEAT - turn.time % BEAT;
    long start = System.nanoTime();
    List<String> moves = new ArrayList<>(turn.legal);
    Collections.shuffle(moves, chance);
    String best = moves.get(0);
    double bestValue = -1;
    try {
      for (String move : moves) {
        double found = value(turn, move, delay);
        if (found > bestValue) {
          best = move;
          bestValue = found;
        }
        if (System.nanoTime() - start > THINKING * 1e9) {
          break;
        }
      }
      System.out.println("I expect " + Math.round(bestValue) + " from " + best);
    } catch (Arena.LookAheadException error) {
      System.out.println("I cannot look ahead: " + error.getMessage());
    }
    return delay > 0 ? Arena.moveAfter(best, delay) : best;
  }

  public static void main(String[] args) {
    Arena.runDescribed(args, "", new Agent()::act);
  }
}
