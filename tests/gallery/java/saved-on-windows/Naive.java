class Naive {
  static char LETTER = 'ï';
}
