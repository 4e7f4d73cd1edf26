import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.Socket;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.StringTokenizer;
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
 *
 * <p>For the other games, start at {@link #runSnake}, {@link #runWumpus} or {@link #runMastermind},
 * and for a described game, such as tic-tac-toe, at {@link #runDescribed}. In every game, {@link
 * Draw} shows what you believe, and {@link #timeLeft} says how long you may think.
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
      for (Kill kill : kills) {
        if (kill.victim() == id) {
          return true;
        }
      }
      return false;
    }

    private void read(char tag, String body) {
      char cell = body.isEmpty() ? EMPTY : body.charAt(0);
      switch (tag) {
        case 'F' -> ahead = body.substring(0, body.indexOf(WALL) + 1);
        case 'L' -> left = cell;
        case 'R' -> right = cell;
        case 'l' -> aheadLeft = cell;
        case 'r' -> aheadRight = cell;
        case 'm' -> map.rows().add(body.substring(0, map.width()));
        default -> readFields(tag, words(body));
      }
    }

    private void readFields(char tag, String[] w) {
      switch (tag) {
        case 'I' -> {
          id = at(w, 0);
          start = new Start(at(w, 1), at(w, 2), at(w, 3), at(w, 4));
        }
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
      if (id[0] == 0) {
        expect("HUNT", lines);
      }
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
    try (Link link = new Link(findServer(args), name, StandardCharsets.ISO_8859_1)) {
      while (true) {
        List<String> lines = link.takeMessage();
        boolean last = has(lines, "#G");
        String action = agent.apply(lines);
        if (last) {
          return;
        }
        link.answer(action);
      }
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
    for (String name : List.of("ARENA_HOST", "ARENA_PORT", "ARENA_AGENT_SEED", "ARENA_GAME")) {
      launched &= !variable(name, "").isEmpty();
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

  private static void greet(Socket server, String name) throws IOException {
    server.setTcpNoDelay(true);
    String password = variable("ARENA_PASSWORD", "");
    String greeting = password.isEmpty() ? "" : "#W " + password + "\0";
    send(server.getOutputStream(), greeting + (name.isEmpty() ? "" : "#N " + name + "\0"));
  }

  // A regular expression here would keep the JVM's compiler busy for longer than a match takes.
  private static String[] words(String text) {
    StringTokenizer tokens = new StringTokenizer(text);
    String[] words = new String[tokens.countTokens()];
    for (int index = 0; index < words.length; index++) {
      words[index] = tokens.nextToken();
    }
    return words;
  }

  private static boolean has(List<String> lines, String tag) {
    for (String line : lines) {
      if (line.startsWith(tag)) {
        return true;
      }
    }
    return false;
  }

  /** Quits unless this is a first message of that game. */
  private static void expect(String game, List<String> first) {
    String[][] signs = {
      {"#O", "a described game"}, {"#F", "HUNT"}, {"#a", "Wumpus"}, {"#s", "Snake"},
      {"#v", "Snake"}, {"#I", "MasterMind"}
    };
    for (String[] sign : signs) {
      if (!has(first, sign[0])) {
        continue;
      } else if (sign[1].equals(game)) {
        return;
      }
      throw quit("this agent is for " + game + ", but this match is " + sign[1] + ": add `--game "
          + game.toLowerCase(Locale.ROOT) + "` to the command, or start another agent with "
          + "`arena new java DIR --game GAME`");
    }
  }

  private static void send(OutputStream out, String text) throws IOException {
    out.write(text.getBytes(StandardCharsets.UTF_8));
  }

  private static String variable(String name, String otherwise) {
    String value = System.getenv(name);
    return value == null || value.isEmpty() ? otherwise : value;
  }

  /** Keeps the replies to questions apart from the messages that come between them. */
  private static final class Link implements AutoCloseable {
    /** Several agents may play in one process, each on its own thread. */
    private static final ThreadLocal<Link> OF_THREAD = new ThreadLocal<>();
    /** For the threads that an agent starts. */
    private static volatile Link latest;

    int answers;
    volatile boolean over;
    final StringBuffer drawing = new StringBuffer();
    private final Socket server;
    private final Charset charset;
    private final InputStream in;
    private final OutputStream out;
    private byte[] buffer = new byte[65536];
    private int start;
    private int end;
    private List<List<String>> messages = new ArrayList<>();
    private volatile boolean isAnswerDue;
    /** This turn's times, and when they were asked for. */
    private Clock told;

    private long askedAt;

    Link(Socket server, String name, Charset charset) throws IOException {
      greet(server, name);
      this.server = server;
      this.charset = charset;
      in = server.getInputStream();
      out = server.getOutputStream();
      OF_THREAD.set(this);
      latest = this;
    }

    static Link current() {
      Link own = OF_THREAD.get();
      return own == null ? latest : own;
    }

    @Override
    public void close() throws IOException {
      OF_THREAD.remove();
      if (latest == this) {
        latest = null;
      }
      server.close();
    }

    synchronized List<String> takeMessage() {
      while (messages.isEmpty()) {
        receive();
      }
      isAnswerDue = true;
      return messages.remove(0);
    }

    synchronized List<List<String>> takeMessages() {
      try {
        while (messages.isEmpty() || !over && (start < end || in.available() > 0)) {
          receive();
        }
      } catch (IOException error) {
        throw quit("the connection ended before the match did");
      }
      List<List<String>> taken = messages;
      messages = new ArrayList<>();
      isAnswerDue = true;
      return taken;
    }

    List<List<String>> ask(String question, int answersThen) {
      if (answersThen != answers) {
        String fix = "start again from turn.now()";
        throw new LookAheadException("this state is from an earlier turn: " + fix);
      }
      List<List<String>> reply = replyTo(question);
      if (reply == null) {
        throw new LookAheadException("the match is over");
      }
      List<String> first = reply.get(0);
      if (first.get(1).equals("error")) {
        throw new LookAheadException(String.join(" ", first.subList(2, first.size())));
      }
      return reply;
    }

    Clock clock() {
      // The lock is held while a message is awaited, and another thread should not wait too.
      return isAnswerDue ? countDown() : new Clock(0, 0, 0);
    }

    synchronized void answer(String answer) {
      // The arena files what was printed under the turn that is answered next.
      System.out.flush();
      answers++;
      isAnswerDue = false;
      told = null;
      String drawn = drawing.toString();
      drawing.delete(0, drawn.length());
      write(new StringBuilder(drawn).append("#T ").append(answer).append("\0#E\0").toString());
    }

    private synchronized Clock countDown() {
      if (isAnswerDue && told == null) {
        askedAt = System.nanoTime();
        List<List<String>> reply = replyTo("time");
        List<String> w = reply == null ? List.of() : reply.get(0);
        told = w.size() < 5 || !w.get(1).equals("time")
            ? new Clock(FOREVER, FOREVER, 0)
            : new Clock(readMillis(w.get(2)), readMillis(w.get(3)), readMillis(w.get(4)));
      }
      if (over || told == null) {
        return new Clock(0, 0, 0);
      }
      double left = told.left() - (System.nanoTime() - askedAt) / 1e9;
      double bank = Math.max(told.bank() + Math.min(left, 0), 0);
      return new Clock(Math.max(left, 0), told.limit(), bank);
    }

    private static double readMillis(String text) {
      return readNumber(text) / 1000;
    }

    /** Returns null if the last message has come. */
    private synchronized List<List<String>> replyTo(String question) {
      write("#Q " + question + "\0");
      while (!over) {
        List<String> reply = receive();
        if (reply != null) {
          return fieldsOfEach(reply);
        }
      }
      return null;
    }

    private void write(String text) {
      try {
        if (!over) {
          send(out, text);
        }
      } catch (IOException ignored) {
        // A server that has dropped this agent has also sent the last message.
      }
    }

    /** Returns a reply, or keeps a message and returns null. */
    private List<String> receive() {
      List<String> lines = new ArrayList<>();
      try {
        for (String line = nextLine(); !line.startsWith("#E"); line = nextLine()) {
          if (line.startsWith("#X")) {
            throw quit("the server refused this agent:" + line.substring(2));
          }
          int comment = line.indexOf(';');
          lines.add(comment < 0 ? line : line.substring(0, comment));
        }
      } catch (IOException error) {
        throw quit("the connection ended before the match did");
      }
      if (!lines.isEmpty() && lines.get(0).startsWith("#A")) {
        return lines;
      }
      messages.add(lines);
      over = has(lines, "#G");
      return null;
    }

    private String nextLine() throws IOException {
      int length = 0;
      for (; ; length++) {
        if (start + length == end) {
          readMore();
        }
        if (buffer[start + length] == 0) {
          break;
        }
      }
      String line = new String(buffer, start, length, charset);
      start += length + 1;
      return line;
    }

    private void readMore() throws IOException {
      int kept = end - start;
      byte[] room = kept < buffer.length ? buffer : new byte[2 * kept];
      System.arraycopy(buffer, start, room, 0, kept);
      buffer = room;
      start = 0;
      int count = in.read(buffer, kept, buffer.length - kept);
      if (count < 0) {
        throw new IOException();
      }
      end = kept + count;
    }
  }

  // ---- Time ----

  /**
   * Your times, in seconds: what is left for this answer before the bank is used, the limit for
   * each turn, and what is left of the bank. The first two are infinite if you have no limit.
   */
  public record Clock(double left, double limit, double bank) {}

  /**
   * Your times now. Only the first call in a turn asks the arena. All are 0 when no answer is due,
   * as at the last message. With no connection there is no limit.
   */
  public static Clock clock() {
    Link link = Link.current();
    return link == null ? new Clock(FOREVER, FOREVER, 0) : link.clock();
  }

  /** The seconds left for this answer, as in {@link #clock}. A search may call it often. */
  public static double timeLeft() {
    return clock().left();
  }

  // ---- Drawing ----

  /** A cell of a drawing or of Snake, or a room of Wumpus. */
  public record Cell(int x, int y) {}

  /** The colour of a mark or a path. */
  public enum Colour { RED, ORANGE, YELLOW, GREEN, BLUE, PURPLE, WHITE, GREY }

  /**
   * What you draw goes with your next answer, and the viewers show it beside that answer. No call
   * throws: null, NaN and infinity are left out.
   */
  public static final class Draw {
    /** So many of the longest, with their values, fit. */
    private static final int CELLS_IN_A_LINE = 80;
    /** This is more than the arena keeps. */
    private static final int MAX_CHARACTERS = 1 << 20;

    private Draw() {}

    /** In HUNT, says that you stand at x, y, and that a step forward adds dx, dy. */
    public static void at(int x, int y, int dx, int dy) {
      at(x, y, dx, dy, false);
    }

    /** The same. With x to the right, y grows downwards as in a map, unless yUp. */
    public static void at(int x, int y, int dx, int dy, boolean yUp) {
      add("at", x + " " + y, dx + " " + dy + (yUp ? " up" : ""));
    }

    /** Marks these cells in blue. */
    public static void mark(Iterable<Cell> cells) {
      mark(cells, Colour.BLUE);
    }

    /** Marks these cells. */
    public static void mark(Iterable<Cell> cells, Colour colour) {
      split("mark " + word(colour), cells, Draw::place, false);
    }

    /** Draws a green line through these cells, in order. */
    public static void path(Iterable<Cell> cells) {
      path(cells, Colour.GREEN);
    }

    /** Draws a line through these cells, in order. */
    public static void path(Iterable<Cell> cells, Colour colour) {
      split("path " + word(colour), cells, Draw::place, true);
    }

    /** Writes up to 32 characters at a cell. */
    public static void label(int x, int y, Object text) {
      add("label", x + " " + y, clean(text));
    }

    /** Shades each cell by its value. */
    public static void heat(Map<Cell, ? extends Number> values) {
      if (values != null) {
        split("heat", values.entrySet(), Draw::shade, false);
      }
    }

    /** Reports a number, which the page plots over the match. */
    public static void number(String name, double value) {
      add("number", decimal(value), clean(name));
    }

    /** Adds a line unless one of its words is null. Returns whether it did. */
    private static boolean add(String... words) {
      Link link = Link.current();
      boolean hasRoom = link != null && link.drawing.length() < MAX_CHARACTERS;
      if (!hasRoom || Arrays.asList(words).contains(null)) {
        return false;
      }
      link.drawing.append("#D " + String.join(" ", words) + "\0");
      return true;
    }

    /** If the cells are joined, each line starts with the last cell of the one before. */
    private static <T> void split(
        String head, Iterable<T> cells, Function<T, String> write, boolean joined) {
      List<String> words = new ArrayList<>();
      for (T cell : cells == null ? Collections.<T>emptyList() : cells) {
        String word = write.apply(cell);
        if (word == null) {
          continue;
        } else if (words.size() == CELLS_IN_A_LINE) {
          if (!add(head, String.join(" ", words))) {
            return;
          }
          words.subList(0, CELLS_IN_A_LINE - (joined ? 1 : 0)).clear();
        }
        words.add(word);
      }
      if (!words.isEmpty()) {
        add(head, String.join(" ", words));
      }
    }

    private static String word(Colour colour) {
      return String.valueOf(colour).toLowerCase(Locale.ROOT);
    }

    private static String place(Cell cell) {
      return cell == null ? null : cell.x() + " " + cell.y();
    }

    private static String shade(Map.Entry<Cell, ? extends Number> entry) {
      String place = place(entry.getKey());
      String value = entry.getValue() == null ? null : decimal(entry.getValue().doubleValue());
      return place == null || value == null ? null : place + " " + value;
    }

    private static String decimal(double value) {
      if (!Double.isFinite(value)) {
        return null;
      }
      boolean isWhole = value == Math.rint(value) && Math.abs(value) < 1e15;
      return isWhole ? Long.toString((long) value) : Double.toString(value).replace('E', 'e');
    }

    private static String clean(Object text) {
      StringBuilder safe = new StringBuilder();
      for (int letter : (text == null ? "" : text.toString()).codePoints().limit(32).toArray()) {
        safe.appendCodePoint(letter < ' ' || letter == 127 ? ' ' : letter == ';' ? ',' : letter);
      }
      return safe.toString().trim().isEmpty() ? null : safe.toString();
    }
  }

  // ---- Snake, Wumpus and MasterMind ----

  /** What an agent does in one turn of Snake or Wumpus. */
  public enum Direction {
    NORTH(0, -1),
    EAST(1, 0),
    SOUTH(0, 1),
    WEST(-1, 0);

    private final int right;
    private final int down;

    Direction(int right, int down) {
      this.right = right;
      this.down = down;
    }
  }

  /** What the percepts of these three games share. What a message does not hold is null. */
  public abstract static class NativePercept {
    public int id;
    public int agents;
    /** The letter of the direction that failed. Anything else was late, or was not understood. */
    public Character failed;
    /** In the last message only. */
    public End end;

    abstract void read(char tag, int[] numbers, char letter);
  }

  /** What you know in one turn of Snake. Cells count from 0 at the top left. */
  public static final class SnakePercept extends NativePercept {
    public int width;
    public int height;
    public int targetLength;
    public int turns;
    /** It is null if no cell is free. */
    public Cell vitamin;
    /** By ID, each from the head to the tail. */
    public final Map<Integer, List<Cell>> snakes = new LinkedHashMap<>();

    /** Your cells, from the head to the tail. There are none once you are out. */
    public List<Cell> body() {
      return snakes.getOrDefault(id, List.of());
    }

    /** Whether a cell is in the grid, and no snake is on it. */
    public boolean isFree(Cell cell) {
      boolean isInside = cell.x() >= 0 && cell.y() >= 0 && cell.x() < width && cell.y() < height;
      return isInside && snakes.values().stream().noneMatch(snake -> snake.contains(cell));
    }

    /** The next cell in a direction. North subtracts 1 from y. */
    public Cell step(Cell cell, Direction direction) {
      return new Cell(cell.x() + direction.right, cell.y() + direction.down);
    }

    @Override
    void read(char tag, int[] n, char letter) {
      if (tag == 'I') {
        id = n[0];
        width = n[1];
        height = n[2];
        targetLength = n[3];
        agents = n[4];
        turns = n[5];
      } else if (tag == 'v') {
        vitamin = new Cell(n[0], n[1]);
      } else if (tag == 's') {
        snakes.put(n[0], new ArrayList<>());
        for (int index = 2; index < n.length; index += 2) {
          snakes.get(n[0]).add(new Cell(n[index - 1], n[index]));
        }
      }
    }
  }

  /** What you know in one turn of Wumpus. The entrance is at 1, 1. */
  public static final class WumpusPercept extends NativePercept {
    public int turns;
    public Cell room = new Cell(1, 1);
    /** The Wumpus is in one of the four rooms beside this one. */
    public boolean stench;
    /** So is a pit. */
    public boolean breeze;
    /** The treasure is here. */
    public boolean glitter;
    /** P for a pit, or W for the Wumpus. */
    public Character killedBy;

    /** The next room in a direction. North adds 1 to y. */
    public Cell step(Cell from, Direction direction) {
      return new Cell(from.x() + direction.right, from.y() - direction.down);
    }

    @Override
    void read(char tag, int[] n, char letter) {
      switch (tag) {
        case 'I' -> {
          id = n[0];
          agents = n[1];
          turns = n[2];
        }
        case 'a' -> room = new Cell(n[0], n[1]);
        case 's' -> stench = true;
        case 'b' -> breeze = true;
        case 'g' -> glitter = true;
        case 'T' -> killedBy = letter;
        default -> { }
      }
    }
  }

  /** The letters of a code in MasterMind. */
  public static final String CODE_COLOURS = "BALVMP";

  /** The right colours in the right place, and those in a wrong place. */
  public record Pegs(int black, int white) {}

  /** What you know in one turn of MasterMind. */
  public static final class MastermindPercept extends NativePercept {
    /** Of the code. */
    public int length;
    /** For the whole match. */
    public int guesses;
    /** For your last guess, if it was played. */
    public Pegs pegs;

    @Override
    void read(char tag, int[] n, char letter) {
      if (tag == 'I') {
        id = n[0];
        length = n[1];
        guesses = n[2];
        agents = n[3];
      } else if (tag == 'p') {
        pegs = new Pegs(n[0], n[1]);
      }
    }
  }

  /** Plays one match of Snake. The agent also sees the last message; that answer is not sent. */
  public static void runSnake(String[] args, String name, Function<SnakePercept, Direction> agent) {
    runNative(args, name, "Snake", lines -> letter(agent.apply(fill(new SnakePercept(), lines))));
  }

  /** Plays one match of Wumpus. The agent also sees the last message; that answer is not sent. */
  public static void runWumpus(
      String[] args, String name, Function<WumpusPercept, Direction> agent) {
    runNative(args, name, "Wumpus", lines -> letter(agent.apply(fill(new WumpusPercept(), lines))));
  }

  /**
   * Plays one match of MasterMind. The agent returns a guess in CODE_COLOURS, such as "BLBB". It
   * also sees the last message; that answer is not sent.
   */
  public static void runMastermind(
      String[] args, String name, Function<MastermindPercept, String> agent) {
    runNative(args, name, "MasterMind", lines -> agent.apply(fill(new MastermindPercept(), lines)));
  }

  /** The agent gets each message with the #I line of the first. */
  private static void runNative(
      String[] args, String name, String game, Function<List<String>, String> agent) {
    List<String> start = new ArrayList<>();
    runPlain(args, name, lines -> {
      if (start.isEmpty()) {
        expect(game, lines);
        start.addAll(lines);
        start.removeIf(line -> !line.startsWith("#I"));
      }
      lines.addAll(start);
      String action = agent.apply(lines);
      if (action == null && !has(lines, "#G")) {
        throw new NullPointerException("the agent must return its move in " + game + ", not null");
      }
      return action;
    });
  }

  private static <P extends NativePercept> P fill(P percept, List<String> lines) {
    for (String line : lines) {
      if (line.length() < 2 || line.charAt(0) != '#') {
        continue;
      }
      List<String> w = fields(line.substring(2));
      int[] n = new int[w.size()];
      int count = 0;
      for (; count < n.length && isSmallNumber(w.get(count)); count++) {
        n[count] = Integer.parseInt(w.get(count));
      }
      char letter = w.isEmpty() ? '?' : w.get(0).charAt(0);
      switch (line.charAt(1)) {
        case 'f' -> percept.failed = letter;
        case 'G' -> percept.end = new End(n[0], Long.parseLong(w.get(1)));
        default -> percept.read(line.charAt(1), Arrays.copyOf(n, count), letter);
      }
    }
    return percept;
  }

  private static boolean isSmallNumber(String word) {
    for (int index = 0; index < word.length(); index++) {
      if (word.charAt(index) < '0' || word.charAt(index) > '9') {
        return false;
      }
    }
    return word.length() < 10;
  }

  private static String letter(Direction direction) {
    return direction == null ? null : direction.name().substring(0, 1);
  }

  // ---- Described games ----
  //
  // Roles, moves, facts and percepts are terms, and a term is its text: "noop" or "(mark 1 2)".
  // Times are seconds of the game.

  public static final double FOREVER = Double.POSITIVE_INFINITY;

  /** Takes a term apart: "(at 1 (row 2))" gives [at, 1, (row 2)], and "noop" gives [noop]. */
  public static List<String> parts(String term) {
    return fields(term.startsWith("(") ? term.substring(1, term.length() - 1) : term);
  }

  /** In real time, the answer that plays a move this long after your last message. */
  public static String moveAfter(String move, double seconds) {
    return move + " after " + writeTime(seconds);
  }

  /** In real time, the answer that does nothing until something happens, or for this long. */
  public static String waitFor(double seconds) {
    return "wait " + writeTime(seconds);
  }

  /** A question got no answer: it was wrong, the settings forbid it, or the match is over. */
  public static final class LookAheadException extends RuntimeException {
    private static final long serialVersionUID = 1;

    private LookAheadException(String reason) {
      super(reason);
    }
  }

  /** A step that has been played. Its moves are by role; with hidden information, only your own. */
  public record Step(int number, Double time, Map<String, String> moves, List<String> percepts) {}

  /** How many random games were played, and each role's mean score in them. */
  public record Playouts(int games, Map<String, Double> scores) {}

  /** What you know when it is your move. */
  public static final class Turn {
    public String role;
    /** "random" is chance. */
    public final List<String> roles = new ArrayList<>();
    /** If so, there are no facts. */
    public boolean hidden;
    /** Since your last turn. */
    public final List<Step> steps = new ArrayList<>();
    /** Of all those steps. */
    public final List<String> percepts = new ArrayList<>();

    public final List<String> facts = new ArrayList<>();
    /** In real time it may be empty. */
    public final List<String> legal = new ArrayList<>();
    /** Null unless the game is in real time. */
    public Double time;
    /** In real time, the time that each fact has left. */
    public final List<Double> lifetimes = new ArrayList<>();
    /** Your move that was not played, or "?", or null. */
    public String refused;
    /** Only in the turn that runDescribed returns. */
    public End end;

    private final Link link;

    private Turn(Link link, Turn before) {
      this.link = link;
      if (before != null) {
        role = before.role;
        roles.addAll(before.roles);
        hidden = before.hidden;
      }
      for (List<String> message : link.takeMessages()) {
        List<List<String>> lines = fieldsOfEach(message);
        if (roles.isEmpty() && find(lines, "#O") == null) {
          throw quit("this agent is for a described game, but this match is of another kind, such "
              + "as HUNT: add `--game GAME` to the command, or set `game` in agent.toml");
        }
        read(lines);
      }
    }

    /**
     * The present state, to look ahead from. With hidden information, each call draws a state that
     * agrees with what you know, and gives null if the arena finds none.
     */
    public State now() {
      List<List<String>> lines = link.ask("now", link.answers);
      return lines.get(0).get(1).equals("none") ? null : new State(this, lines);
    }

    private void read(List<List<String>> lines) {
      facts.clear();
      lifetimes.clear();
      legal.clear();
      boolean timed = find(lines, "#C") != null;
      for (List<String> w : lines) {
        switch (w.get(0)) {
          case "#R" -> role = w.get(1);
          case "#O" -> roles.add(w.get(1));
          case "#H" -> hidden = true;
          case "#f" -> refused = w.get(1);
          case "#t" -> {
            Double at = timed ? readNumber(w.get(2)) : null;
            int number = Integer.parseInt(w.get(1));
            steps.add(new Step(number, at, new LinkedHashMap<>(), new ArrayList<>()));
          }
          case "#M" -> steps.get(steps.size() - 1).moves().put(w.get(1), w.get(2));
          case "#P" -> {
            steps.get(steps.size() - 1).percepts().add(w.get(1));
            percepts.add(w.get(1));
          }
          case "#C" -> time = readNumber(w.get(1));
          case "#S" -> {
            facts.add(w.get(1));
            if (timed) {
              lifetimes.add(readNumber(w.get(2)));
            }
          }
          case "#L" -> legal.add(w.get(1));
          case "#G" -> end = new End(Integer.parseInt(w.get(1)), Long.parseLong(w.get(2)));
          default -> { }
        }
      }
    }
  }

  /** A state that the game could reach. You can look ahead from it until you answer. */
  public static final class State {
    public final List<String> facts = new ArrayList<>();
    public boolean over;
    /** By role. */
    public final Map<String, List<String>> legal = new LinkedHashMap<>();
    /** By role. */
    public final Map<String, List<String>> percepts = new LinkedHashMap<>();
    /** By role. Before the end, a role may have none. */
    public final Map<String, Double> scores;
    /** Null unless the game is in real time. */
    public Double time;
    /** In real time, the time that each fact has left. */
    public final List<Double> lifetimes = new ArrayList<>();

    private final Turn turn;
    private final String number;
    private final int answers;

    private State(Turn turn, List<List<String>> lines) {
      this.turn = turn;
      number = lines.get(0).get(1);
      answers = turn.link.answers;
      scores = readScores(lines);
      for (String role : turn.roles) {
        legal.put(role, new ArrayList<>());
        percepts.put(role, new ArrayList<>());
      }
      for (List<String> w : lines) {
        switch (w.get(0)) {
          case "#C" -> time = readNumber(w.get(1));
          case "#S" -> {
            facts.add(w.get(1));
            if (time != null) {
              lifetimes.add(readNumber(w.get(2)));
            }
          }
          case "#D" -> over = true;
          case "#L" -> legal.get(w.get(1)).add(w.get(2));
          case "#P" -> percepts.get(w.get(1)).add(w.get(2));
          default -> { }
        }
      }
    }

    /**
     * The state after these moves, by role. A role that you leave out plays at random. In real time
     * it does nothing instead, and with no moves the game goes on to its next event.
     */
    public State next(Map<String, String> moves) {
      return follow(moves, "");
    }

    /** In real time, the state after this many seconds and then these moves. */
    public State next(Map<String, String> moves, double after) {
      return follow(moves, " after " + writeTime(after));
    }

    /** Plays up to this many random games from here: as many as fit into about 20 ms. */
    public Playouts play(int games) {
      List<List<String>> lines = turn.link.ask("play " + number + " " + games, answers);
      return new Playouts(Integer.parseInt(find(lines, "#n").get(1)), readScores(lines));
    }

    private State follow(Map<String, String> moves, String delay) {
      StringBuilder question = new StringBuilder("next ").append(number);
      for (Map.Entry<String, String> move : moves.entrySet()) {
        question.append(' ').append(move.getKey()).append(' ').append(move.getValue());
      }
      return new State(turn, turn.link.ask(question.append(delay).toString(), answers));
    }
  }

  /**
   * Plays one match of a described game, and returns its end, which the agent does not see.
   *
   * <p>The agent returns one of turn.legal, or in real time also moveAfter(...) or waitFor(...). On
   * the wall clock, the messages that come while it thinks are joined into its next turn. The
   * server is found as in {@link #runPlain}.
   */
  public static Turn runDescribed(String[] args, String name, Function<Turn, String> agent) {
    try (Link link = new Link(findServer(args), name, StandardCharsets.UTF_8)) {
      Turn turn = new Turn(link, null);
      while (turn.end == null) {
        try {
          String move = agent.apply(turn);
          if (move == null) {
            String example = "turn.legal.get(0)";
            throw new NullPointerException("the agent must return a move, such as " + example);
          }
          link.answer(move);
        } catch (LookAheadException error) {
          if (!link.over) {
            throw error;
          }
        }
        turn = new Turn(link, turn);
      }
      return turn;
    } catch (IOException error) {
      throw quit(error.getMessage());
    }
  }

  private static List<List<String>> fieldsOfEach(List<String> lines) {
    List<List<String>> split = new ArrayList<>();
    for (String line : lines) {
      if (line.startsWith("#")) {
        split.add(fields(line));
      }
    }
    return split;
  }

  /** Splits at the spaces that are outside brackets. */
  private static List<String> fields(String text) {
    List<String> found = new ArrayList<>();
    for (int at = 0, start = 0, depth = 0; at <= text.length(); at++) {
      if (at == text.length() || depth == 0 && text.charAt(at) <= ' ') {
        if (at > start) {
          found.add(text.substring(start, at));
        }
        start = at + 1;
      } else if (text.charAt(at) == '(') {
        depth++;
      } else if (text.charAt(at) == ')') {
        depth--;
      }
    }
    return found;
  }

  private static List<String> find(List<List<String>> lines, String tag) {
    for (List<String> w : lines) {
      if (w.get(0).equals(tag)) {
        return w;
      }
    }
    return null;
  }

  private static Map<String, Double> readScores(List<List<String>> lines) {
    Map<String, Double> scores = new LinkedHashMap<>();
    for (List<String> w : lines) {
      if (w.get(0).equals("#V")) {
        scores.put(w.get(1), readNumber(w.get(2)));
      }
    }
    return scores;
  }

  private static Double readNumber(String text) {
    return text.equals("infinity") ? FOREVER : Double.parseDouble(text);
  }

  private static String writeTime(double seconds) {
    double delay = Math.max(seconds, 0);
    return delay == FOREVER ? "infinity" : String.format(Locale.ROOT, "%.6f", delay);
  }

  /** Never returns. Its result is for a throw, which tells the compiler so. */
  private static Error quit(String reason) {
    System.err.println(reason);
    System.exit(1);
    return new AssertionError(reason);
  }
}
