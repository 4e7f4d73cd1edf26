// Whose turn it is, rounds, levels and points, and who has won.
module Rounds

external
  rounds : Int := 1;
  // -1 passes the turn the other way.
  direction : Int := 1;

static
  public everyone : set of Agent := toSet(seats);
  public othersThan(player : Agent) : set of Agent := everyone - {player};
  public seatAfter(player : Agent; places : Int) : Agent :=
    seats((number(player) - 1 + places * direction) mod size(seats) + 1);
  // Which way is up the board for a seat: the first plays upwards, and the others down.
  public forward(player : Agent) : Int := if number(player) = 1 then 1 else -1 end;

dynamic
  public turn : Agent := seats(1);
  public goesAgain : Bool;
  public movesMade : Int := 0;
  public round : Int := 1;
  public level : Int := 1;
  public points : Agent -> Int := {seat -> 0 | seat in seats};
  // Whether this round has a result.
  public isDecided : Bool;
  public isTie : Bool;
  public winners : set of Agent;

derived
  // Each round is begun by the next seat.
  public starter : Agent := seatAfter(seats(1), round - 1);
  public lead(player : Agent) : Int :=
    points(player) - if size(seats) = 1 then 0 else max([points(other) | other in othersThan(player)]) end;
  // 100 for a win, 50 for a tie and 0 for a loss. Alone, no result is a loss.
  public verdict(player : Agent) : Int :=
    if isTie or not isDecided and size(seats) > 1 then 50 elseif player in winners then 100 else 0 end;

action
  public passTurn :=
    movesMade := movesMade + 1,
    if goesAgain then goesAgain := false else turn := seatAfter(turn, 1) end
  end

  // The first result of a round stands.
  public decide(who : set of Agent) :=
    if not isDecided then isDecided := true, winners := who end
  end

  public tie :=
    if not isDecided then isDecided := true, isTie := true end
  end

  public award(who : set of Agent) :=
    forall seat in who do points(seat) := points(seat) + 1 end
  end

  // After the last round, it ends the game.
  public nextRound :=
    if round >= rounds then stop
    else
      round := round + 1,
      turn := seatAfter(starter, 1),
      isDecided := false, isTie := false, winners := {}
    end
  end
end
