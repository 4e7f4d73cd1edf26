class Cafe {
  static char LETTER = 'é';
}
