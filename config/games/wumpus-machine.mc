// Wumpus in Machĭna, after Eliseu Miguel's thesis. Its rules are those of the game `wumpus`.
// The cave is an agent. The main module schedules: it wakes the living seats, and then the cave.
module Machina

import
  Cave (alive, wantsToGo);

dynamic
  keeper : Agent of Cave;

init
  create cave : Agent of Cave do keeper := cave end

transition
  if wantsToGo = {} then machActive := alive else machActive := {keeper} end
end


module Cave

seats: 1 .. players;

type
  public Direction is public enum { North, East, South, West };
  // The entrance is (1, 1). North adds 1 to y, and east adds 1 to x.
  public Room is (public x, y : Int);
  Thing is enum { Wumpus, Treasure, Pit };

external
  players in 1 .. 16 := 2;
  width in 2 .. 32 := 10;
  height in 2 .. 32 := 10;
  pits in 0 .. 60 := 3;
  // The game ends after this many turns.
  most_turns in 1 .. 4000 := 1000;

static
  entrance : Room := Room(1, 1);
  rooms : set of Room := {Room(x, y) | x in 1 .. width, y in 1 .. height};
  public ahead(from : Room; way : Direction) : Room :=
    case way of
      North => Room(from.x, from.y + 1);
      East => Room(from.x + 1, from.y);
      South => Room(from.x, from.y - 1);
      West => Room(from.x - 1, from.y)
    end;

dynamic
  contents : Room -> Thing;
  explorers : Agent -> Room := {seat -> entrance | seat in seats};
  alive : set of Agent := toSet(seats);
  wantsToGo : Agent -> Direction;
  turns : Int := 0;

derived
  isBeside(seat : Agent; thing : Thing) : Bool :=
    exists way in Direction : contents(ahead(explorers(seat), way)) = thing;

  // Where you are.
  public at : Room := explorers(self);
  // The Wumpus is in one of the four rooms beside you.
  public stench : Bool := isBeside(self, Wumpus);
  // A pit is.
  public breeze : Bool := isBeside(self, Pit);
  // You have found the treasure.
  public glitter : Bool := contents(at) = Treasure;

  score(seat : Agent) : Int :=
    case contents(explorers(seat)) of
      Treasure => 100;
      Wumpus, Pit => 0;
      otherwise => 50
    end;

  // Only spectators are shown this, since it is not public.
  cave : Room -> String :=
    {room -> text(contents(room)) | room in contents} +
    {explorers(seat) -> text(seat) | seat in alive, seat = first one in alive : explorers(one) = explorers(seat)};

action
  // Goes to the next room. At the cave's edge you stay where you are.
  public go(way : Direction) :=
    wantsToGo(self) := way
  end

  hide(thing : Thing) :=
    choose room in rooms - keys(contents) - {entrance} do contents(room) := thing end
  end

init
  seq
    hide(Wumpus);
    hide(Treasure);
    for pit in 1 .. pits do hide(Pit) end
  end

transition
  forall seat in wantsToGo do
    let next = ahead(explorers(seat), wantsToGo(seat)) in
      if next in rooms then
        explorers(seat) := next,
        if contents(next) = Treasure then stop elseif contents(next) != undef then alive(seat) := false end
      end
    end
  end,
  wantsToGo := {},
  turns := turns + 1,
  if turns + 1 >= most_turns then stop end

panels
  grid cave (width, height);
end
