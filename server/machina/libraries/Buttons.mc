// What a player last did, what the game has said to that, and a clock that ticks.
module Buttons

dynamic
  // The name of the last button, key or kind of move.
  public lastPressed : String;
  public messages : list of String;

static
  // The time between two ticks, in microseconds. Each level is a tenth faster, down to 20 ms.
  public tickAt(period, level : Int) : Int :=
    if level <= 1 or period <= 20000 then period else tickAt(max(20000, period * 9 / 10), level - 1) end;

action
  public display(message : String) :=
    messages := messages + [message]
  end

  public clearMessages :=
    messages := []
  end
end
