// How well a seat stands on a board of Pieces, by the general rule of Orwant's EGGG. Each piece counts
//   power * (1 + the root of its number of moves + the weight of its square),
// for its owner and against the others.
module Evaluation

import
  Grid; Pieces;

external
  // For each kind of piece, in hundredths.
  powers : list of Int;
  // How many moves the piece on a square has.
  mobility(s : Int) : Int := 0;
  // The kind that may not be left under attack, if there is one. It is never taken, so it does not count.
  royal : Int := 0;

static
  // 1 over the root of the distance, in millionths, for each dx and dy from 0.
  nearness : list of Int :=
    [ if dx + dy = 0 then 0 else sqrt(sqrt(10000000000000000 / (dx * dx + dy * dy)) * 10000) end
    | dy in 0 .. size(rows) - 1, dx in 0 .. size(columns) - 1 ];

  // For each square, its nearness to all the others, in thousandths.
  public weights : list of Int :=
    [ sum([nearness(abs(otherY - y) * size(columns) + abs(otherX - x) + 1) | otherY in rows, otherX in columns]) / 1000
    | y in rows, x in columns ];

derived
  worth(s : Int) : Int := powers(kindOf(board(s))) * (1000 + sqrt(1000000 * mobility(s)) + weights(s));

  public standing(player : Agent) : Int :=
    sum([ if ownerOf(board(s)) = player then worth(s) else -worth(s) / (size(seats) - 1) end
        | s in squares, board(s) != 0, kindOf(board(s)) != royal ]) / 1000;
end
