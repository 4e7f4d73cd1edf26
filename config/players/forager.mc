// A player of snake-machine. It goes for the vitamin, and keeps off the edges and the snakes.
module Forager

import
  Snake;

derived
  taken : set of Cell := {cell | seat in seats, cell in snake(seat)};
  isFree(cell : Cell) : Bool := cell.x in 0 .. width - 1 and cell.y in 0 .. height - 1 and cell not in taken;
  distance(cell : Cell) : Int := if vitamin = undef then 0 else abs(cell.x - vitamin.x) + abs(cell.y - vitamin.y) end;

  // Less is better. A cell with no way on from it costs as much as a long walk.
  cost(way : Direction) : Int :=
    let next = ahead(head(snake(self)), way) in
      if not isFree(next) then 1000
      elseif exists onward in Direction : isFree(ahead(next, onward)) then distance(next)
      else 500
      end;

transition
  let least = min([cost(way) | way in Direction]) in
    choose way in Direction satisfying cost(way) = least do steer(way) end
  end
end
