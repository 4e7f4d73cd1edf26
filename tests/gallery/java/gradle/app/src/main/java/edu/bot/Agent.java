package edu.bot;

import edu.kit.Arena;
import java.nio.file.Files;
import java.nio.file.Path;

public class Agent {
  public static void main(String[] args) throws Exception {
    byte[] depth = Agent.class.getResourceAsStream("depth.txt").readAllBytes();
    System.out.println("shows: " + new String(depth).trim());
    System.out.println("shows: " + Files.readString(Path.of("data/width.txt")).trim());
    Arena.runPlain(args, "", lines -> "N");
  }
}
