package org.words;

public class Words {
  public static String SOURCE = "from a jar";
}
