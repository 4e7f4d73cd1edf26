package edu.bot;

public class Agent {
  public static void main(String[] args) throws Exception {
    byte[] depth = Agent.class.getResourceAsStream("/depth.txt").readAllBytes();
    System.out.println("shows: " + new String(depth).trim());
    Arena.runPlain(args, "", lines -> "N");
  }
}
