import java.io.BufferedInputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.Function;

/**
 * The hunt-arena kit for Java 17 and later. Copy this file next to your agent.
 *
 * <pre>{@code
 * Arena.run(args, "", p -> p.ahead.charAt(0) == Arena.WALL ? Action.TURN_RIGHT : Action.FORWARD);
 * }</pre>
 *
 * <p>A cell is one character, as in PROTOCOL.txt: a constant below, or an agent's digit.
 */
public final class Arena {
  public static final char EMPTY = ' ';
  public static final char WALL = 'x';
  /** The letters of the items. */
  public static final String ITEMS = "HAaVMRTC";

  private Arena() {}

  /** What an agent does in one turn of HUNT. */
  public enum Action {
    WAIT("N"),
    FORWARD("F"),
    TURN_LEFT("l"),
    TURN_RIGHT("r"),
    STEP_LEFT("L"),
    STEP_RIGHT("R"),
    SHOOT("S"),
    USE_FIRST_AID("U H"),
    USE_ARMOR_REPAIR("U A"),
    USE_AMMO("U a"),
    USE_ACUITY("U V"),
    USE_MAP("U M"),
    USE_RADAR("U R"),
    USE_TELEPORT_TRAP("U T"),
    USE_CONFUSION_TRAP("U C");

    private final String text;

    Action(String text) {
      this.text = text;
    }

    /** The action that uses the item with this letter. */
    public static Action use(char item) {
      if (ITEMS.indexOf(item) < 0) {
        throw new IllegalArgumentException("'" + item + "' is not an item");
      }
      return values()[USE_FIRST_AID.ordinal() + ITEMS.indexOf(item)];
    }
  }

  /** The terms of the match. */
  public record Start(int killPoints, int deathPoints, int agents, int turns) {}

  /** The IDs of a killer and its victim. */
  public record Kill(int killer, int victim) {}

  /** The nearest agent ahead. It faces T (towards you), A (away), L or R. */
  public record Enemy(int id, int health, int armor, char facing) {}

  /** An agent on the radar. Negative is behind you, and to your right. */
  public record Blip(int forward, int left, int id) {}

  /** The maze, north up, without agents. You stand on {@code rows.get(y).charAt(x)}. */
  public record MazeMap(int width, int height, int x, int y, List<String> rows) {}

  /** Your result. */
  public record End(int rank, long score) {}

  /** Everything in one HUNT message. What the message does not hold is null. */
  public static final class Percept {
    public int id;
    /** In the first message only. */
    public Start start;
    /** From the next cell to the first wall. */
    public String ahead = "x";

    public char left = EMPTY;
    public char right = EMPTY;
    public char aheadLeft = EMPTY;
    public char aheadRight = EMPTY;
    public int health;
    public int armor;
    /** The first letter of the action that failed. */
    public Character failed;
    /** T or C, if you just stepped on one. */
    public Character trap;

    public boolean confused;
    public final List<Kill> kills = new ArrayList<>();
    public Character pickedUp;
    public Character used;
    public Enemy enemy;
    public final List<Blip> radar = new ArrayList<>();
    public MazeMap map;
    /** In the last message only. */
    public End end;

    /** Reads a message. Only the first one says what the ID is. */
    public Percept(List<String> lines, int id) {
      this.id = id;
      for (String line : lines) {
        if (line.length() >= 2 && line.charAt(0) == '#') {
          read(line.charAt(1), line.substring(2));
        }
      }
    }

    /** How far away the enemy ahead is: 1 for the next cell, and 0 if there is none. */
    public int enemyDistance() {
      for (int index = 0; index < ahead.length(); index++) {
        if (Character.isDigit(ahead.charAt(index))) {
          return index + 1;
        }
      }
      return 0;
    }

    /** Whether you were just killed, and now stand somewhere new with nothing. */
    public boolean died() {
      return kills.stream().anyMatch(kill -> kill.victim() == id);
    }

    private void read(char tag, String body) {
      char cell = body.isEmpty() ? EMPTY : body.charAt(0);
      String[] w = body.trim().replace('\t', ' ').split(" +");
      switch (tag) {
        case 'I' -> {
          id = at(w, 0);
          start = new Start(at(w, 1), at(w, 2), at(w, 3), at(w, 4));
        }
        case 'F' -> ahead = body.substring(0, body.indexOf(WALL) + 1);
        case 'L' -> left = cell;
        case 'R' -> right = cell;
        case 'l' -> aheadLeft = cell;
        case 'r' -> aheadRight = cell;
        case 'H' -> health = at(w, 0);
        case 'A' -> armor = at(w, 0);
        case 'f' -> failed = w[0].charAt(0);
        case 'T' -> trap = w[0].charAt(0);
        case 'C' -> confused = true;
        case 'K' -> kills.add(new Kill(at(w, 0), at(w, 1)));
        case 'P' -> pickedUp = w[0].charAt(0);
        case 'U' -> used = w[0].charAt(0);
        case 'e' -> enemy = new Enemy(at(w, 0), at(w, 1), at(w, 2), w[3].charAt(0));
        case 'o' -> radar.add(new Blip(at(w, 0), at(w, 1), at(w, 2)));
        case 'M' -> map = new MazeMap(at(w, 0), at(w, 1), 0, 0, new ArrayList<>());
        case 'a' -> map = new MazeMap(map.width(), map.height(), at(w, 0), at(w, 1), map.rows());
        case 'm' -> map.rows().add(body.substring(0, map.width()));
        case 'G' -> end = new End(at(w, 0), Long.parseLong(w[1]));
        default -> { }
      }
    }

    private static int at(String[] words, int index) {
      return Integer.parseInt(words[index]);
    }
  }

  /**
   * Plays one match of HUNT. The agent also sees the last message; that answer is not sent. With an
   * empty name, the arena picks one.
   */
  public static void run(String[] args, String name, Function<Percept, Action> agent) {
    int[] id = {0};
    runPlain(args, name, lines -> {
      Percept percept = new Percept(lines, id[0]);
      id[0] = percept.id;
      Action action = agent.apply(percept);
      return percept.end == null ? action.text : "";
    });
  }

  /**
   * Plays one match of any game: the agent turns a message's lines into the text after #T.
   *
   * <p>The server is the one in the arguments ([HOST] [PORT], or --host and --port), else in
   * ARENA_HOST and ARENA_PORT, else the default one on this machine. Other arguments are the
   * agent's own, and all are when the arena launches it. The password is ARENA_PASSWORD.
   */
  public static void runPlain(String[] args, String name, Function<List<String>, String> agent) {
    try (Socket server = findServer(args)) {
      server.setTcpNoDelay(true);
      String password = variable("ARENA_PASSWORD", "");
      String greeting = password.isEmpty() ? "" : "#W " + password + "\0";
      send(server.getOutputStream(), greeting + (name.isEmpty() ? "" : "#N " + name + "\0"));
      play(new BufferedInputStream(server.getInputStream()), server.getOutputStream(), agent);
    } catch (IOException error) {
      System.err.println(error.getMessage());
      System.exit(1);
    }
  }

  /** The seed that the arena gave this agent, or else a random one. */
  public static long seed() {
    return Long.parseLong(variable("ARENA_AGENT_SEED", Long.toString(new Random().nextLong())));
  }

  private static Socket findServer(String[] args) throws IOException {
    // Each is kept under how sure it is, and the surest wins.
    TreeMap<Integer, String> hosts = new TreeMap<>();
    TreeMap<Integer, Integer> ports = new TreeMap<>();
    hosts.put(0, variable("ARENA_HOST", "127.0.0.1"));
    ports.put(0, Integer.parseInt(variable("ARENA_PORT", "4868")));
    // A person may have set one or two of these, but the arena sets them all.
    boolean launched = true;
    for (String name : List.of("HOST", "PORT", "AGENT_SEED", "GAME")) {
      launched &= !variable("ARENA_" + name, "").isEmpty();
    }
    for (int index = 0; !launched && index < args.length; index++) {
      String word = args[index];
      String before = index == 0 ? "" : args[index - 1];
      if (word.startsWith("--host=") || word.startsWith("--port=")) {
        before = word.substring(0, word.indexOf('='));
        word = word.substring(before.length() + 1);
      }
      boolean isValue = before.matches("--?[A-Za-z][^=]*");
      int number = word.matches("\\d{1,5}") ? Integer.parseInt(word) : 0;
      int port = number < 65536 ? number : 0;
      if (before.equals("--host")) {
        hosts.put(3, word);
      } else if (before.equals("--port")) {
        ports.put(3, port);
      } else if (word.matches("localhost|(\\d+\\.){3}\\d+|[\\da-f:]*::[\\da-f:]*")) {
        hosts.put(2, word);
      } else if (port > 0 && before.equals(hosts.lastEntry().getValue())) {
        ports.put(2, port);
      } else if (port >= 1024 && !isValue) {
        ports.put(1, port);
      } else if (!isValue && mayBeHost(word)) {
        hosts.put(1, word);
      }
    }
    return connect(hosts.lastEntry().getValue(), ports.lastEntry().getValue());
  }

  private static boolean mayBeHost(String word) {
    boolean isOther = word.matches("(?s)[-.].*|[\\d.e-]*|.*[/\\\\=, ].*");
    return !isOther && !(word.contains(".") && new File(word).exists());
  }

  private static Socket connect(String host, int port) throws IOException {
    try {
      return new Socket(host, port);
    } catch (IOException error) {
      String fix = ". Start `arena serve --clients N` first";
      throw new IOException("cannot connect to " + host + ":" + port + ": " + error + fix, error);
    }
  }

  private static void play(InputStream in, OutputStream out, Function<List<String>, String> agent)
      throws IOException {
    while (true) {
      List<String> lines = new ArrayList<>();
      boolean last = false;
      for (String line = readLine(in); !line.startsWith("#E"); line = readLine(in)) {
        if (line.startsWith("#X")) {
          throw new IOException("the server refused this agent:" + line.substring(2));
        }
        last |= line.startsWith("#G");
        lines.add(line.split(";", 2)[0]);
      }
      String action = agent.apply(lines);
      if (last) {
        return;
      }
      // The arena files what was printed under the turn that is answered next.
      System.out.flush();
      send(out, "#T " + action + "\0#E\0");
    }
  }

  private static String readLine(InputStream in) throws IOException {
    StringBuilder line = new StringBuilder();
    for (int next = in.read(); next != 0; next = in.read()) {
      if (next < 0) {
        throw new IOException("the connection ended before the match did");
      }
      line.append((char) next);
    }
    return line.toString();
  }

  private static void send(OutputStream out, String text) throws IOException {
    out.write(text.getBytes(StandardCharsets.UTF_8));
  }

  private static String variable(String name, String otherwise) {
    String value = System.getenv(name);
    return value == null || value.isEmpty() ? otherwise : value;
  }
}
