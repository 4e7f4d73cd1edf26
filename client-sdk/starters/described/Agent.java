import java.util.Map;
import java.util.Random;

/**
 * An agent for any described game. It plays at random, and looks ahead only to print a value.
 * To make it stronger, take the move with the best value. The end of Arena.java says what it can ask.
 */
public final class Agent {
  private static final int GAMES = 50; // random games for one value
  private final Random chance = new Random(Arena.seed());

  /** The mean score after a move. With hidden information, each call starts from a new guess. */
  private static double value(Arena.Turn turn, String move) {
    Arena.State state = turn.now();
    if (state == null || !state.legal.get(turn.role).contains(move)) {
      return 0;
    }
    return state.next(Map.of(turn.role, move)).play(GAMES).scores().get(turn.role);
  }

  /** Called once a turn. What you print here shows beside that turn in a replay. */
  private String act(Arena.Turn turn) {
    if (turn.legal.isEmpty()) { // only in real time
      return Arena.waitFor(Arena.FOREVER);
    }
    String move = turn.legal.get(chance.nextInt(turn.legal.size()));
    try {
      System.out.println("I expect " + Math.round(value(turn, move)) + " from " + move);
    } catch (Arena.LookAheadException error) {
      System.out.println("I cannot look ahead: " + error.getMessage());
    }
    return turn.time == null ? move : Arena.moveAfter(move, chance.nextDouble());
  }

  public static void main(String[] args) {
    Arena.runDescribed(args, "", new Agent()::act);
  }
}
