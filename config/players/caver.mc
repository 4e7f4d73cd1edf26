// A player of wumpus-machine. It explores the rooms that it knows to be safe, and takes a risk only
// when there are none.
module Caver

import
  Cave;

dynamic
  visited, breezy, smelly : set of Room;
  // The rooms that have turned out to lie beyond the edge.
  lastColumn, lastRow : Int := 1000;
  expected : Room;

static
  around(room : Room) : set of Room := {ahead(room, way) | way in Direction};

derived
  isInside(room : Room) : Bool := room.x in 1 .. lastColumn and room.y in 1 .. lastRow;
  frontier : set of Room := {next | room in visited, next in around(room), isInside(next)} - visited;

  // A danger can be in a room only if every visited room beside it has the warning.
  mayHold(room : Room; warned : set of Room) : Int :=
    let known = around(room) * visited in if known - warned = {} then size(known) else 0 end;
  risk(room : Room) : Int := mayHold(room, breezy) + mayHold(room, smelly);

  // Spreads out from some rooms over the visited ones, until it is beside this one.
  wayTo(reached : set of Room) : Direction :=
    let way = (first way in Direction : ahead(at, way) in reached) in
      if way != undef then way else wayTo(reached + {next | room in reached, next in around(room) * visited}) end;

action
  remember :=
    visited(at) := true,
    breezy(at) := breeze,
    smelly(at) := stench,
    if expected != undef and expected.x > at.x then lastColumn := at.x end,
    if expected != undef and expected.y > at.y then lastRow := at.y end
  end

  walk(way : Direction) :=
    go(way),
    expected := ahead(at, way)
  end

transition
  seq
    remember;
    if frontier = {} then
      choose way in Direction do walk(way) end
    else
      let least = min([risk(room) | room in frontier]) in
        walk(wayTo({room | room in frontier, risk(room) = least}))
      end
    end
  end
end
