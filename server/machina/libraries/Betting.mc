// Betting with a fixed stake, among the seats that are in a round of Cards.
// Nobody may bet more than the poorest of them can call, so there is only ever one pot.
module Betting

import
  Cards;

type
  public Act is (public seat : Agent; public move : String);

external
  purse : Int := 100;
  ante : Int := 10;
  stake : Int := 10;
  // In one phase, after the first bet.
  mostRaises : Int := 3;

dynamic
  public money : Agent -> Int := {seat -> purse | seat in seats};
  public pot : Int := 0;
  // What each seat has put in during this phase.
  public bets : Agent -> Int;
  // The bets and raises of this phase.
  offers : Int := 0;
  // What has been done in this round, and what was in the one before.
  public history : list of Act;
  public lastHistory : list of Act;

derived
  public solvent : set of Agent := {seat | seat in seats, money(seat) >= max(ante, 1)};
  highest : Int := max(values(bets));
  public toCall(player : Agent) : Int := if bets(player) = undef then 0 else highest - bets(player) end;
  room : Int := min(stake, min([money(seat) - toCall(seat) | seat in inPlay]));
  public mayBet : Bool := offers = 0 and room > 0;
  public mayRaise : Bool := offers > 0 and offers <= mostRaises and room > 0;
  // A seat's share of all the money, from 0 to 100.
  public share(player : Agent) : Int := (200 * money(player) / (purse * size(seats)) + 1) / 2;

action
  public collectAntes :=
    forall seat in inPlay do money(seat) := money(seat) - ante end,
    pot := ante * size(inPlay)
  end

  public openBetting :=
    bets := {seat -> 0 | seat in inPlay},
    offers := 0,
    waiting := inPlay
  end

  public note(player : Agent; move : String) :=
    history := history + [Act(player, move)]
  end

  pay(player : Agent; amount : Int) :=
    money(player) := money(player) - amount,
    bets(player) := bets(player) + amount,
    pot := pot + amount
  end

  // To pass, or to call.
  public stay(player : Agent) :=
    pay(player, toCall(player)),
    waiting := tail(waiting)
  end

  // To bet, or to raise. All the others must then answer.
  public offer(player : Agent) :=
    pay(player, toCall(player) + room),
    offers := offers + 1,
    waiting := drop(inPlay, indexOf(inPlay, player)) + take(inPlay, indexOf(inPlay, player) - 1)
  end

  // What does not divide evenly goes to those who act first.
  public payOut(who : list of Agent) :=
    forall place in 1 .. size(who) do
      money(who(place)) := money(who(place)) + (pot + size(who) - place) / size(who)
    end,
    pot := 0, bets := {}, offers := 0,
    lastHistory := history, history := []
  end
end
