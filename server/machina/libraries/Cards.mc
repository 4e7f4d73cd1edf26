// A deck, hands, and finding patterns in them. A card is drawn at random as it is dealt.
module Cards

import
  Rounds;

type
  // Jack, queen, king and ace are 11 to 14. In a deck without suits, the suit is undef.
  public Card is (public rank : Int; public suit : String);

external
  ranks : list of Int := [2 .. 14];
  suits : list of String := ["clubs", "diamonds", "hearts", "spades"];
  // How many cards count in a hand. The best of the rest break ties up to that.
  public handSize : Int := 5;

static
  public ace : Int := 14;
  // In a run, an ace may also be this.
  public lowAce : Int := 1;
  public fullDeck : list of Card := [Card(rank, suit) | rank in ranks, suit in suits];

  public bestFirst(cards : list of Card) : list of Card := reverse(sort(cards));
  public ranksIn(cards : list of Card) : set of Int := {card.rank | card in cards};
  public ranksForRuns(cards : list of Card) : set of Int :=
    let held = ranksIn(cards) in if ace in held then held + {lowAce} else held end;
  public suitsIn(cards : list of Card) : set of String := {card.suit | card in cards};

  // A rank or a suit that is undef fits any.
  fits(card : Card; rank : Int; suit : String) : Bool :=
    (rank = undef or card.rank = rank or rank = lowAce and card.rank = ace) and (suit = undef or card.suit = suit);
  public hasOne(cards : list of Card; rank : Int; suit : String) : Bool :=
    exists card in cards : fits(card, rank, suit);
  public howMany(cards : list of Card; rank : Int; suit : String) : Int :=
    size([card | card in cards, fits(card, rank, suit)]);

  // If each wanted card can have one of its own: their ranks, and then those of the best of the rest.
  // Otherwise undef. The cards are given best first.
  public matched(cards, wanted : list of Card; counted : Int) : list of Int :=
    if wanted = [] then [card.rank | card in take(cards, handSize - counted)]
    else
      let (wish : later) = wanted;
          card = (first card in cards : fits(card, wish.rank, wish.suit) and matchable(cards - {card}, later)) in
        if card != undef then
          cons(if wish.rank = undef then card.rank else wish.rank end, matched(cards - {card}, later, counted + 1))
        end
    end;

  matchable(cards, wanted : list of Card) : Bool :=
    wanted = [] or
      let (wish : later) = wanted in
        exists card in cards : fits(card, wish.rank, wish.suit) and matchable(cards - {card}, later);

  // Each way of taking this many cards.
  public selections(cards : list of Card; count : Int) : list of list of Card :=
    if count = 0 then [[]]
    elseif size(cards) < count then []
    else [cons(head(cards), rest) | rest in selections(tail(cards), count - 1)] + selections(tail(cards), count)
    end;

dynamic
  deck : list of Card := fullDeck;
  discards : list of Card;
  // Best first.
  public hands : Agent -> list of Card;
  // The cards that all can see and use.
  public table : list of Card;
  // Who gets the next cards. undef is the table.
  public owed : list of Agent;
  // How many cards each seat kept when it last discarded.
  public kept : Agent -> Int;
  // The hands that were compared at the end of the round before.
  public shown : Agent -> list of Card;

  // The seats that are still in this round, from the one that begins.
  public inPlay : list of Agent;
  // Those of them that still have to act in this phase.
  public waiting : list of Agent;

derived
  public usable(player : Agent) : list of Card := bestFirst(hands(player) + table);
  public isToAct(player : Agent) : Bool := head(waiting) = player;

action
  public seatPlayers(who : set of Agent) :=
    inPlay := [seat | places in 0 .. size(seats) - 1, let seat = seatAfter(starter, places), (seat in who)]
  end

  public leave(player : Agent) :=
    inPlay := inPlay - {player},
    waiting := if size(inPlay) > 2 then tail(waiting) else [] end
  end

  public gatherDiscards :=
    deck := sort(deck + discards),
    discards := []
  end

  // When the deck runs out, the discards are used again. When those do too, no more are dealt.
  public dealOne :=
    if deck != [] then
      choose card in deck do
        deck := deck - {card},
        owed := tail(owed),
        let player = head(owed) in
          if player = undef then table := table + [card] else hands(player) := bestFirst(cons(card, hands(player))) end
        end
      end
    elseif discards != [] then gatherDiscards
    else owed := []
    end
  end

  public giveUp(player : Agent; cards : list of Card) :=
    hands(player) := hands(player) - toSet(cards),
    discards := discards + cards,
    kept(player) := size(hands(player)) - size(cards),
    waiting := tail(waiting)
  end

  // A seat that wins because all others have left does not show its cards.
  public endHands :=
    shown := {seat -> hands(seat) | seat in inPlay, size(inPlay) > 1 or size(seats) = 1},
    discards := discards + table + [card | hand in values(hands), card in hand],
    hands := {}, table := [], kept := {}
  end
end
