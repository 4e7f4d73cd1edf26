import java.util.Random;

/**
 * A MasterMind agent. It keeps its best guess so far, and changes one place of it at random.
 *
 * <p>So it wastes most of what the pegs say. To improve it, keep every guess with its pegs, and
 * play only a code that would have given all of them. Find one by trying every code, or by
 * evolution.
 */
public final class Agent {
  private final Random chance = new Random(Arena.seed());
  private String guess = "";
  private String best = "";
  private int bestFitness;

  /** Called once a turn. What you print or report here shows beside that turn in a replay. */
  private String act(Arena.MastermindPercept percept) {
    while (best.length() < percept.length) {
      best += randomColour();
    }
    if (percept.pegs != null) {
      int fitness = 2 * percept.pegs.black() + percept.pegs.white();
      Arena.Draw.number("fitness", fitness);
      if (fitness >= bestFitness) {
        best = guess;
        bestFitness = fitness;
      }
    }
    char[] changed = best.toCharArray();
    changed[chance.nextInt(percept.length)] = randomColour();
    guess = new String(changed);
    return guess;
  }

  private char randomColour() {
    return Arena.CODE_COLOURS.charAt(chance.nextInt(Arena.CODE_COLOURS.length()));
  }

  public static void main(String[] args) {
    Arena.runMastermind(args, "", new Agent()::act);
  }
}
