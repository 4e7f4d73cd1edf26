// Each seat picks one of some options, which count from 1. Seats that pick in one step do so blindly.
module Choice

dynamic
  // Each seat's latest pick.
  public picks : Agent -> Int;
  havePicked : set of Agent;

derived
  public allHavePicked : Bool := size(havePicked) = size(seats);
  public anotherPicked(player : Agent; option : Int) : Bool :=
    exists other in seats : other != player and picks(other) = option;

action
  public notePick(player : Agent; option : Int) :=
    picks(player) := option,
    havePicked(player) := true
  end

  public pickAgain :=
    havePicked := {}
  end
end
