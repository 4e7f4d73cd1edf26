import java.util.List;
import java.util.Random;

/** An agent for snake, which answers at random. PROTOCOL.txt explains the lines. */
public final class Agent {
  private static final List<String> ANSWERS = List.of("N", "E", "S", "W");
  private final Random chance = new Random(Arena.seed());

  /** Called once a turn. What you print here shows beside that turn in a replay. */
  private String answer(List<String> lines) {
    System.out.println(lines.size() + " lines received");
    return ANSWERS.get(chance.nextInt(ANSWERS.size()));
  }

  public static void main(String[] args) {
    Arena.runPlain(args, "", new Agent()::answer);
  }
}
