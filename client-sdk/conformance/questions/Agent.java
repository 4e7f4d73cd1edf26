import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;

/** Prints what the Java kit makes of questions.txt. Numbers are in thousandths. */
public final class Agent {
  private static void print(String format, Object... values) {
    System.out.writeBytes((format.formatted(values) + "\n").getBytes(StandardCharsets.UTF_8));
    System.out.flush();
  }

  private static String join(List<String> terms) {
    return terms.isEmpty() ? "-" : String.join(",", terms);
  }

  private static String number(Double value) {
    return value == null ? "-" : value == Arena.FOREVER ? "forever" : "" + Math.round(value * 1000);
  }

  private static void showFacts(Double time, List<String> facts, List<Double> lifetimes) {
    String left = join(lifetimes.stream().map(Agent::number).toList());
    print("at %s facts %s lifetimes %s", number(time), join(facts), left);
  }

  private static void show(Arena.Turn turn, Arena.State state) {
    print("state over %s", state.over);
    showFacts(state.time, state.facts, state.lifetimes);
    for (String role : turn.roles) {
      print("%s legal %s percepts %s score %s", role, join(state.legal.get(role)),
          join(state.percepts.get(role)), number(state.scores.get(role)));
    }
  }

  private static String act(Arena.Turn turn) {
    String move = turn.legal.get(0);
    print("turn %s of %s hidden %s refused %s", turn.role, join(turn.roles), turn.hidden,
        turn.refused == null ? "-" : turn.refused);
    for (Arena.Step step : turn.steps) {
      List<String> moves = turn.roles.stream().map(r -> step.moves().getOrDefault(r, "-")).toList();
      print("step %s at %s moves %s percepts %s", step.number(), number(step.time()), join(moves),
          join(step.percepts()));
    }
    showFacts(turn.time, turn.facts, turn.lifetimes);
    print("percepts %s legal %s parts %s", join(turn.percepts), join(turn.legal),
        join(Arena.parts(move)));
    try {
      Arena.State state = turn.now();
      if (state == null) {
        print("none");
        return Arena.waitFor(Arena.FOREVER);
      }
      show(turn, state);
      state = state.next(Map.of(turn.role, move), 1.5);
      show(turn, state);
      Arena.Playouts result = state.play(7);
      print("games %s mean %s", result.games(), number(result.scores().get(turn.role)));
      return move;
    } catch (Arena.LookAheadException error) {
      print("error: %s", error.getMessage());
      return Arena.moveAfter(move, -1);
    }
  }

  public static void main(String[] args) {
    Arena.Turn last = Arena.runDescribed(args, "kit", Agent::act);
    print("end %s %s percepts %s", last.end.rank(), last.end.score(), join(last.percepts));
  }
}
