// One shape at a time that moves over a Grid, until it becomes a part of the board.
module Shapes

import
  Grid; Rounds;

external
  // For each kind, how far each of its cells is to the right of its corner, and how far above it.
  shapes : list of list of (Int, Int);

dynamic
  // It is undef while there is none.
  public activeKind : Int;
  public activeX, activeY : Int := 0;

derived
  public activeSquares : set of Int :=
    {square(activeX + right, activeY + up) | (right, up) in shapes(activeKind)};
  public fits(kind, x, y : Int) : Bool :=
    kind != undef and forall (right, up) in shapes(kind) : isEmpty(x + right, y + up);
  public canShift(dx, dy : Int) : Bool := fits(activeKind, activeX + dx, activeY + dy);
  // Whether one more step that way would leave the board.
  public isAtEdge(dx, dy : Int) : Bool :=
    exists s in activeSquares : square(columnOf(s) + dx, rowOf(s) + dy) = 0;

action
  public shiftActive(dx, dy : Int) :=
    if canShift(dx, dy) then activeX := activeX + dx, activeY := activeY + dy end
  end

  public transform(kind : Int) :=
    if fits(kind, activeX, activeY) then activeKind := kind end
  end

  public merge :=
    forall s in activeSquares do board(s) := 1 end,
    activeKind := undef
  end

  // If there is no room for it, the game is lost.
  public spawn(kind, x, y : Int) :=
    if fits(kind, x, y) then activeKind := kind, activeX := x, activeY := y else decide({}) end
  end
end
