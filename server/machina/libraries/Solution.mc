// A Grid to be filled in with symbols, which count from 1.
module Solution

import
  Grid;

external
  // 0 is a block, which is not filled in.
  solution : list of Int;
  // The symbols that are there from the start, and 0 elsewhere.
  given : list of Int;

static
  public isBlock(x, y : Int) : Bool := square(x, y) = 0 or solution(square(x, y)) = 0;
  public blanks : set of Int := {s | s in squares, solution(s) != 0, given(s) = 0};

  startsAWord(x, y : Int) : Bool :=
    not isBlock(x, y) and
      (isBlock(x - 1, y) and not isBlock(x + 1, y) or isBlock(x, y + 1) and not isBlock(x, y - 1));
  starts : list of Int := [square(x, y) | y in reverse(rows), x in columns, startsAWord(x, y)];
  // Words are numbered along the rows, from the top. It is undef where none starts.
  public wordNumber(x, y : Int) : Int := indexOf(starts, square(x, y));

derived
  // From 0 to 100.
  public shareRight : Int := 100 * size([s | s in blanks, board(s) = solution(s)]) / size(blanks);
end
