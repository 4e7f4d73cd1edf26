// Snake in Machĭna, after Di Iorio and others (2005). Its rules are those of the game `snake`.
// A seat steers. The transition rule then moves the snakes one at a time, in a random order.
module Snake

open seats: 1 .. players;

type
  public Direction is public enum { North, East, South, West };
  // (0, 0) is at the upper left, and north takes 1 from y.
  public Cell is (public x, y : Int);

external
  players in 1 .. 16 := 2;
  public width in 2 .. 32 := 20;
  public height in 2 .. 32 := 15;
  public target_length in 2 .. 100 := 15;
  // The game ends after this many turns.
  most_turns in 1 .. 1000 := 1000;

static
  everyone : set of Agent := toSet(seats);
  // Inside the rules, a cell is a number from 1.
  cells : list of Cell := [Cell(x, y) | y in 0 .. height - 1, x in 0 .. width - 1];
  public ahead(from : Cell; way : Direction) : Cell :=
    case way of
      North => Cell(from.x, from.y - 1);
      East => Cell(from.x + 1, from.y);
      South => Cell(from.x, from.y + 1);
      West => Cell(from.x - 1, from.y)
    end;
  // For each cell, the one in each direction. It is undef outside the grid.
  beside : list of list of Int := [[indexOf(cells, ahead(from, way)) | way in Direction] | from in cells];

dynamic
  // From the head on.
  body : Agent -> list of Int;
  heading : Agent -> Direction;
  vitaminAt : Int;
  // How many turns have been played.
  public turns : Int := 0;

derived
  // Each snake's cells, from its head on.
  public snake(seat in seats) : list of Cell := [cells(at) | at in body(seat)];
  public vitamin : Cell := cells(vitaminAt);

  ownerOf(at : Int) : Agent := first seat in seats : at in body(seat);
  free : set of Int := (1 .. size(cells)) - toSet([at | seat in seats, at in body(seat)]);
  isWon : Bool := exists seat in seats : size(body(seat)) >= target_length;

  score(seat : Agent) : Int := 100 * size(body(seat)) / target_length;

  // For the views, whose rows count from the bottom.
  square : (Int, Int) -> String :=
    {(cells(vitaminAt).x + 1, height - cells(vitaminAt).y) -> "*" | at in {vitaminAt}, at != undef} +
    {(cell.x + 1, height - cell.y) -> text(seat) + if cell = head(snake(seat)) then " head" else "" end
    | seat in seats, cell in snake(seat)};

action
  // Turns your snake, which then moves one cell.
  public steer(way : Direction) :=
    heading(self) := way
  end

  shrink(seat : Agent) :=
    body(seat) := take(body(seat), max(1, size(body(seat)) - 1))
  end

  advance(seat : Agent) :=
    let own = body(seat); to = beside(own(1))(number(heading(seat))); owner = ownerOf(to) in
      if to = undef then
        shrink(seat)
      elseif to = vitaminAt then
        body(seat) := cons(to, own),
        placeVitamin(free - {to})
      elseif owner = undef then
        body(seat) := cons(to, take(own, size(own) - 1))
      elseif owner != seat and size(body(owner)) > 1 and to = last(body(owner)) then
        body(seat) := cons(to, own),
        shrink(owner)
      else
        shrink(seat)
      end
    end
  end

  placeVitamin(among : set of Int) :=
    vitaminAt := choose place in among do place end
  end

  // One of these snakes moves, and then the others, unless it has won.
  moveAll(waiting : set of Agent) :=
    choose seat in waiting do
      seq
        advance(seat);
        if vitaminAt = undef then placeVitamin(free) end;
        if size(body(seat)) >= target_length then stop elseif size(waiting) > 1 then moveAll(waiting - {seat}) end
      end
    end
  end

init
  seq
    for seat in seats do
      choose start in free do body(seat) := [start] end
    end;
    placeVitamin(free)
  end

transition
  // Until the seats have first steered, there is nothing to do.
  if heading != {} then
    moveAll(everyone),
    turns := turns + 1,
    if turns + 1 >= most_turns then stop end
  end

panels
  grid square (width, height);
end
