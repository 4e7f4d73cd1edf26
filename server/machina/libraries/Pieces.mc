// Pieces that belong to the seats and stand on a Grid, and how they move and attack.
module Pieces

import
  Grid;

type
  // A kind of piece may go up to `reach` steps of (dx, dy), over empty squares.
  // If the owner is undef, every seat's pieces may.
  public Ray is (public owner : Agent; public kind, dx, dy, reach : Int; public moves, captures : Bool);
  // `becomes` is undef if the piece stays what it is. `rule` is 0 if nothing else happens.
  public Move is (public from, to, becomes, rule : Int);

external
  // The kinds count from 1.
  kindNames : list of String;
  rays : list of Ray := [];

static
  public piece(owner : Agent; kind : Int) : Int := (number(owner) - 1) * size(kindNames) + kind;
  owners : list of Agent := [owner | owner in seats, name in kindNames];
  kinds : list of Int := [kind | owner in seats, kind in 1 .. size(kindNames)];
  // Both are undef for an empty square.
  public ownerOf(value : Int) : Agent := owners(value);
  public kindOf(value : Int) : Int := kinds(value);
  public pieceNames : list of String := [text(owner) + " " + name | owner in seats, name in kindNames];
  public unchanged : list of Int := [undef];

  ownRays : list of Ray :=
    [ Ray(owner, kind, dx, dy, reach, moves, captures)
    | (whose, kind, dx, dy, reach, moves, captures) in rays, owner in seats, whose = undef or whose = owner ];

  along(from, dx, dy, steps : Int) : Int := square(columnOf(from) + steps * dx, rowOf(from) + steps * dy);
  // The square that must be empty for a step to be reached, or 0 for the first.
  before(from, dx, dy, steps : Int) : Int := if steps = 1 then 0 else along(from, dx, dy, steps - 1) end;

  pathsOf(own : list of Ray; from : Int) : list of list of (Int, Int, Bool, Bool) :=
    [ [ (to, before(from, ray.dx, ray.dy, steps), ray.moves, ray.captures)
      | steps in 1 .. ray.reach, let to = along(from, ray.dx, ray.dy, steps), while to != 0 ]
    | ray in own, along(from, ray.dx, ray.dy, 1) != 0 ];

  // For each piece and square, the steps of each ray.
  paths : list of list of list of list of (Int, Int, Bool, Bool) :=
    [ [pathsOf(own, from) | from in squares]
    | value in 1 .. size(owners), let own = [ray | ray in ownRays, piece(ray.owner, ray.kind) = value] ];

  // For each direction that attacks come along, the pieces that attack from each distance.
  threats(victim : Agent) : list of (Int, Int, list of set of Int) :=
    let hostile = [ray | ray in ownRays, ray.captures, ray.owner != victim] in
      [ (dx, dy, [ {piece(ray.owner, ray.kind) | ray in aligned, ray.reach >= steps}
                 | steps in 1 .. max([ray.reach | ray in aligned]) ])
      | (dx, dy) in {(-ray.dx, -ray.dy) | ray in hostile},
        let aligned = [ray | ray in hostile, ray.dx = -dx, ray.dy = -dy] ];

  linesTo(target : Int; all : list of (Int, Int, list of set of Int)) : list of list of (Int, Int, set of Int) :=
    [ [ (from, before(target, dx, dy, steps), attackers(steps))
      | steps in 1 .. size(attackers), let from = along(target, dx, dy, steps), while from != 0 ]
    | (dx, dy, attackers) in all, along(target, dx, dy, 1) != 0 ];

  // For each seat and square, the lines along which the others can attack it.
  lines : list of list of list of list of (Int, Int, set of Int) :=
    [[linesTo(target, all) | target in squares] | victim in seats, let all = threats(victim)];

dynamic
  // The squares that a piece has left or entered.
  public touched : set of Int;
  public lastMove : Move;
  public lastPiece : Int;
  public captured : Bool;
  positions : list of Int;

derived
  public ownerAt(x, y : Int) : Agent := ownerOf(at(x, y));
  public kindAt(x, y : Int) : Int := kindOf(at(x, y));
  public isOther(player : Agent; s : Int) : Bool :=
    let owner = ownerOf(board(s)) in owner != undef and owner != player;

  public squaresOf(player : Agent) : list of Int := [s | s in squares, ownerOf(board(s)) = player];
  public holding(value : Int) : list of Int :=
    if count(board, value) = 1 then [indexOf(board, value)] else [s | s in squares, board(s) = value] end;
  // The squares of these seats' pieces of a kind, or of any kind if that is undef.
  public find(sides : set of Agent; kind : Int) : list of Int :=
    [s | side in sides, s in if kind = undef then squaresOf(side) else holding(piece(side, kind)) end];

  public howMany(sides : set of Agent; kind : Int) : Int :=
    if kind = undef then size(find(sides, kind)) else sum([count(board, piece(side, kind)) | side in sides]) end;

  // The moves that the rays give the pieces on some squares.
  public rayMoves(player : Agent; own : list of Int) : list of Move :=
    [ Move(from, to, undef, 0)
    | from in own, path in paths(board(from))(from), (to, between, moves, captures) in path,
      while between = 0 or board(between) = 0,
      if board(to) = 0 then moves else captures and ownerOf(board(to)) != player end ];

  public stepTo(from, to, rule : Int) : list of Move :=
    if board(to) = 0 then [Move(from, to, undef, rule)] else [] end;
  public capturesAmong(player : Agent; moves : list of Move) : list of Move :=
    [made | made in moves, isOther(player, made.to)];

  // Whether a ray of another seat's piece reaches a square.
  public isOnARay(victim : Agent; target : Int) : Bool :=
    exists line in lines(number(victim))(target), (from, between, attackers) in line,
      while between = 0 or board(between) = 0
      : board(from) != 0 and board(from) in attackers;

  // The squares whose piece is all that stands between a square and an attack on it.
  shields(victim : Agent; target : Int) : list of Int :=
    [ near
    | line in lines(number(victim))(target), size(line) > 1,
      let taken = [(from, attackers) | (from, between, attackers) in line, board(from) != 0],
      size(taken) > 1, let (near, _) = taken(1), let (far, attackers) = taken(2), board(far) in attackers ];

  // The squares from which a plain move might leave a kind of piece on a ray. All other moves are safe.
  public risky(player : Agent; kind : Int) : set of Int :=
    let guarded = holding(piece(player, kind)) in
      if exists target in guarded : isOnARay(player, target) then squares
      else toSet(guarded + [s | target in guarded, s in shields(player, target)])
      end;

  // How often the position that was noted last has come up.
  public repetitions : Int := count(positions, last(positions));

action
  public shift(made : Move) :=
    let moved = board(made.from) in
      if made.from != made.to then board(made.from) := 0 end,
      board(made.to) := if made.becomes = undef then moved else piece(ownerOf(moved), made.becomes) end,
      touched := touched + {made.from, made.to},
      lastMove := made,
      lastPiece := moved,
      captured := board(made.to) != 0 and made.from != made.to
    end
  end

  public enter(x, y, value : Int) :=
    put(x, y, value),
    lastMove := Move(0, square(x, y), undef, 0),
    lastPiece := value,
    captured := false
  end

  // `position` is a digest of all that makes two positions the same.
  public notePosition(position : Int) :=
    positions := positions + [position]
  end

  public forgetMoves :=
    touched := {}, lastMove := undef, lastPiece := undef, captured := false, positions := []
  end
end
