// A board of squares, each of which holds a number. 0 is an empty square.
// (1, 1) is at the lower left. A square also has a single number, which counts along the rows from 1.
module Grid

external
  width, height : Int;

static
  public columns : set of Int := 1 .. width;
  public rows : set of Int := 1 .. height;
  public squares : set of Int := 1 .. width * height;

  // It is 0 outside the board.
  public square(x, y : Int) : Int :=
    if x in 1 .. width and y in 1 .. height then (y - 1) * width + x else 0 end;

  columnOfEach : list of Int := [x | y in rows, x in columns];
  rowOfEach : list of Int := [y | y in rows, x in columns];
  public columnOf(s : Int) : Int := columnOfEach(s);
  public rowOf(s : Int) : Int := rowOfEach(s);

  public emptyBoard : list of Int := [0 | s in squares];
  // A board from its rows, with the top one first.
  public fromRows(topDown : list of list of Int) : list of Int :=
    [value | row in reverse(topDown), value in row];

dynamic
  public board : list of Int := emptyBoard;

derived
  // It is undef outside the board.
  public at(x, y : Int) : Int := board(square(x, y));
  // It is 0 outside the board.
  public valueAt(x, y : Int) : Int := let value = at(x, y) in if value = undef then 0 else value end;
  public isEmpty(x, y : Int) : Bool := at(x, y) = 0;
  // The row at which something that falls down a column comes to rest, or undef if the top is taken.
  public landing(x : Int) : Int := last([height + 1 - down | down in rows, while isEmpty(x, height + 1 - down)]);

  public shuffled(items : list of Int) : list of Int :=
    if items = [] then []
    else
      choose place in 1 .. size(items) do
        cons(items(place), shuffled(take(items, place - 1) + drop(items, place)))
      end
    end;

action
  // Outside the board, these do nothing.
  public put(x, y, value : Int) :=
    if square(x, y) != 0 then board(square(x, y)) := value end
  end

  public carry(x, y, toX, toY : Int) :=
    if square(x, y) != square(toX, toY) then put(toX, toY, valueAt(x, y)), put(x, y, 0) end
  end

  // Goes round the values from 0 to below `count`.
  public rotate(x, y, count : Int) :=
    put(x, y, (valueAt(x, y) + 1) mod count)
  end
end
