//! Games of cards in EGGG.

use crate::{Table, example, source};

const POKER: &str = "2..4 players
1 round
Swap means player removes 0..2 cards or 3 cards if King
game is shuffle(deck) and deal(cards, 5) and bet(money) and Swap(hand, K) and deal(cards, 5-K) and compare(cards)
hands are [RunInSuit, Quads, Boat, Suited, Run, Trips, Pairs, Twins]
RunInSuit is (A, S) and (A+1, S) and (A+2, S) and (A+3, S) and (A+4, S)
Quads is (A, s) and (A, s) and (A, s) and (A, s)
Boat is (A, s) and (A, s) and (A, s) and (B, s) and (B, s)
Suited is (a, S) and (a, S) and (a, S) and (a, S) and (a, S)
Run is (A, s) and (A-1, s) and (A-2, s) and (A-3, s) and (A-4, s)
Trips is (A, s) and (A, s) and (A, s)
Pairs is (A, s) and (A, s) and (B, s) and (B, s)
Twins is (A, s) and (A, s)";

/// Cards such as `14s`, dealt in this order.
fn dealt(cards: &str) -> String {
    let suit = |card: &str| {
        ["clubs", "diamonds", "hearts", "spades"]
            .into_iter()
            .find(|suit| card.ends_with(&suit[..1]))
            .unwrap()
    };
    cards
        .split(' ')
        .map(|card| format!("(draw card {} {})", &card[..card.len() - 1], suit(card)))
        .collect()
}

fn table_with(first: &str, second: &str) -> Table {
    let (mut table, cards) = (Table::egg(POKER), first.split(' ').zip(second.split(' ')));
    table.play(
        &cards.map(|(first, second)| dealt(&format!("{first} {second}"))).collect::<String>(),
    );
    table
}

/// Swapping suits changes no class. So only the hands whose suits have their rank patterns in order are
/// rated, and each counts for all that it stands for.
#[test]
fn the_2598960_hands_fall_into_the_known_classes() {
    let counter = "module Machina
        import Test (classOf); Cards (Card, bestFirst);
        static
          held : list of list of set of Int := [[toSet(ranks) | ranks in picks([2 .. 14], n)] | n in 0 .. 5];
          picks(from : list of Int; n : Int) : list of list of Int :=
            if n = 0 then [[]] elseif from = [] then []
            else [cons(head(from), rest) | rest in picks(tail(from), n - 1)] + picks(tail(from), n) end;
          names := [\"clubs\", \"diamonds\", \"hearts\", \"spades\"];
          factorial := [1, 2, 6, 24];
          orders(suits : list of set of Int) : Int :=
            let repeats = [factorial(count(suits, one)) | one in toSet(suits)] + [1, 1, 1] in 24 / (repeats(1) * repeats(2) * repeats(3));
          isAfter(a, b : set of Int) : Bool := (size(a), a) >= (size(b), b);
        dynamic left := [one | n in 2 .. 5, one in held(n + 1)]; classes := [0 | n in 1 .. 9];
        transition
          if left = [] then stop else
            left := tail(left),
            let a = head(left); rest = 5 - size(a) in
              for i in 0 .. rest, b in held(i + 1), isAfter(a, b), j in 0 .. rest - i, c in held(j + 1), isAfter(b, c),
                  d in held(rest - i - j + 1), isAfter(c, d), let suits = [a, b, c, d] do
                let class = classOf(bestFirst([Card(rank, names(n)) | n in 1 .. 4, rank in suits(n)])) in
                  classes(class) := classes(class) + orders(suits)
                end
              end
            end
          end
        end\n";
    let game = arena_languages::expand(&source("test.egg", POKER)).unwrap();
    let (state, _) =
        crate::try_run(&format!("{counter}{game}"), 0).unwrap_or_else(|it| panic!("{it}"));
    assert_eq!(state["classes"], "[40, 624, 3744, 5108, 10200, 54912, 123552, 1098240, 1302540]");
}

#[test]
fn the_better_hand_wins_and_equal_ones_share() {
    for (first, second, scores) in [
        ("14s 2c 3d 4h 5s", "6c 2d 3h 4s 5c", [45, 55]),
        ("14s 2c 3d 4h 5s", "13c 13d 13h 4s 5c", [55, 45]),
        ("13s 14c 2d 3h 4s", "2c 2h 7h 8s 9c", [45, 55]),
        ("9s 9c 2d 2h 14s", "9d 9h 3h 3s 4c", [45, 55]),
        ("9s 9c 7d 5h 3s", "9d 9h 7h 5s 2c", [55, 45]),
        ("3s 3c 3d 14h 14s", "4d 4h 4s 2s 2c", [45, 55]),
        ("13s 9s 7s 4s 3s", "13h 9h 7h 5h 2h", [45, 55]),
        ("13s 9c 7d 4h 3s", "13h 9h 7h 4s 3c", [50, 50]),
    ] {
        assert_eq!(
            table_with(first, second).play("pass pass swap swap").result(),
            Some(scores.into()),
            "{first} against {second}"
        );
    }
}

#[test]
fn betting_has_a_limit_and_a_fold_shows_no_cards() {
    let mut table = table_with("14s 2c 3d 4h 9s", "6c 2d 3h 4s 13c");
    assert_eq!(
        [table.legal(0), table.play("bet").legal(1)],
        [&["bet", "pass"][..], &["call", "fold", "raise"]]
    );
    assert_eq!(table.play("raise raise raise").legal(0), ["call", "fold"]);
    assert_eq!(table.play("fold").result(), Some(vec![30, 70]));
    assert_eq!(table.sees(0, "lastshown"), "");
}

#[test]
fn a_discard_has_its_conditions_and_is_replaced() {
    let mut table = table_with("14s 2c 3d 4h 9s", "6c 2d 3h 4s 13c");
    assert_eq!(table.play("pass pass").legal(0).len(), 1 + 5 + 10);
    assert_eq!(table.play("(swap (card 9 spades))").legal(1).len(), 1 + 5 + 10 + 10);
    assert_eq!(table.play("swap").play(&dealt("5h")).result(), Some(vec![55, 45]));
}

#[test]
fn kuhn_poker_has_30_games_and_the_lead_goes_round() {
    let one_round = example("kuhn-poker.egg").replace("20 rounds", "1 round");
    assert_eq!(Table::egg(&one_round).counts(6), [3, 6, 12, 24, 12, 0]);
    let mut table = Table::egg(&example("kuhn-poker.egg"));
    table.play("(draw card 11) (draw card 13) bet call (draw card 12) (draw card 11)");
    assert_eq!(
        [table.sees(0, "money"), table.sees(0, "hand"), table.sees(0, "turn")],
        ["(money player1 47) (money player2 51)", "(hand (card 11))", "(turn player2)"]
    );
}

#[test]
fn cards_on_the_table_count_for_all_and_a_game_without_bets_counts_rounds() {
    let text = "ranks are 1..3\nsuits are red and blue\n1 round\nhands are [Twins]\nTwins is (A, s) and (A, s)
game is deal(cards, 1) and deal(table, 1) and Swap(hand) and compare(cards)
Swap means player removes 0..1 cards";
    assert_eq!(
        Table::egg(text)
            .play("(draw card 1 red) (draw card 3 red) (draw card 1 blue) swap swap")
            .result(),
        Some(vec![1, 0])
    );
}
