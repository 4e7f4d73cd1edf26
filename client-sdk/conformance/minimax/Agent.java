import java.util.Map;

/** Minimax with alpha-beta pruning on the Java kit, for two roles that take turns. */
public final class Agent {
  private record Choice(double value, String move) {}

  private static Choice search(String me, Arena.State state, double low, double high) {
    if (state.over) {
      return new Choice(state.scores.get(me), "");
    }
    String mover = me;
    for (String role : state.legal.keySet()) {
      mover = state.legal.get(role).size() > 1 ? role : mover;
    }
    String best = state.legal.get(mover).get(0);
    for (String move : state.legal.get(mover)) {
      double value = search(me, state.next(Map.of(mover, move)), low, high).value();
      if (!mover.equals(me)) {
        high = Math.min(high, value);
      } else if (value > low) {
        low = value;
        best = move;
      }
      if (low >= high) {
        break;
      }
    }
    return new Choice(mover.equals(me) ? low : high, best);
  }

  public static void main(String[] args) {
    Arena.runDescribed(args, "", turn -> search(turn.role, turn.now(), 0, 100).move());
  }
}
