//! A machine as a game.

use arena_rules::{Chance, Term};

use crate::{Table, assert_blames, example};

const SHOP: &str = "module Shop
seats: buyer, seller
type Coin is enum { Gold, Tin }; Crate is (public label : String; weight : Int); Spot is (x, y : Int);
dynamic secret := 7; public price : Int; bid : Agent -> Int;
derived
  public mine := bid(self);
  public isOpen := price = undef;
  public purse : Agent -> set of Coin := {buyer -> {Tin, Gold}, seller -> {}};
  public crate := Crate(\"Dried Figs\", secret);
  public route := [Spot(1, -2), Spot(3, 4)];
  public odd(n in 1 .. 3) := n mod 2 = 1;
  score(seat : Agent) := bid(seat);
action
  public offer(coin : Coin; n in 8 .. 11) when bid(self) = undef
      and (coin = Gold or n = 10) := bid(self) := n end
transition if size(bid) = 2 then choose p in [1, 1, 2] do price := p end, stop end";

#[test]
fn public_functions_are_percepts_and_public_actions_are_moves() {
    let mut table = Table::of("shop.mc", SHOP);
    assert_eq!(
        table.sees(0, ""),
        "(crate dried_figs) isopen (odd 1) (odd 3) (purse buyer gold) (purse buyer tin) (route (spot 1 -2) (spot 3 4))"
    );
    assert_eq!(
        table.legal(1),
        [
            "(offer gold 8)",
            "(offer gold 9)",
            "(offer gold 10)",
            "(offer gold 11)",
            "(offer tin 10)"
        ]
    );
    table.play("(offer gold 9) (offer tin 10)");
    assert_eq!(
        [table.sees(0, "mine"), table.sees(1, "mine"), table.facts("secret")],
        ["(mine 9)", "(mine 10)", "(secret 7)"]
    );
    assert_eq!(table.legal(2), ["(draw p 1)", "(draw p 1 (again 1))", "(draw p 2)"]);
    assert_eq!(table.play("(draw p 2)").result(), Some(vec![9, 10]));
    assert_eq!(table.sees(1, "price"), "(price 2)");
}

#[test]
fn a_move_that_is_not_legal_has_its_reason() {
    let mut table = Table::of("shop.mc", SHOP);
    let mut why = |sentence| table.state.explain(&Term::parse(sentence).unwrap(), &[]).unwrap();
    assert!(why("(legal buyer (offer tin 9))").contains("coin = Gold or n = 10)`, on line 15"));
    assert!(why("(legal buyer (offer gold 3))").contains("`8 .. 11`, on line 14"));
}

#[test]
fn the_draws_of_a_loop_come_from_a_seed() {
    let text =
        "module M seats: one dynamic n := 0; derived score := n; action public go := stop end
        init while n < 50 do choose k in 1 .. 6 do n := n + k end end";
    let totals: Vec<String> = (0..20)
        .map(|seed| Table::of("a.mc", text).draw(&mut Chance::new(seed, 0)).facts("n"))
        .collect();
    assert_eq!(
        Table::of("a.mc", text).play("(seed 1) (seed 2) (seed 3) (seed 255)").legal(0),
        ["go"]
    );
    assert!(
        totals.iter().any(|total| *total != totals[0])
            && totals.iter().all(|total| total.starts_with("(n 5"))
    );
}

#[test]
fn a_fault_in_a_percept_or_a_score_is_one_of_the_rules() {
    let text = "module M\nseats: one\ndynamic m : Int -> Int;\nderived public p := m(1) + 1;\nscore := m(2);\naction public go := m(1) := 1, stop end";
    let mut table = Table::of("a.mc", text);
    table.sees(0, "");
    assert_blames(&table.state.is_over().unwrap_err(), 4, "`undef`");
    assert_blames(
        &Table::of("a.mc", text).play("go").state.goal(0).unwrap_err(),
        5,
        "the score of one is `undef`",
    );
}

#[test]
fn settings_change_the_external_constants() {
    let rules = Table::of("snake.mc", &example("snake-machine.mc")).rules;
    let values: Vec<i64> = rules
        .parameters()
        .iter()
        .map(|it| if it.name == "players" { 3 } else { it.value })
        .collect();
    assert_eq!(
        [rules.players().len(), rules.with_parameters(&values).unwrap().players().len()],
        [2, 3]
    );
}

#[test]
fn fast_random_games_score_as_those_that_are_stepped() {
    let table = Table::of(
        "kuhn.egg",
        &example("kuhn-poker.egg").replace("20 rounds", "1 round").replace("starts 50", "starts 2"),
    );
    let mean = |mut playouts: Box<dyn arena_rules::Playouts>| {
        playouts.run(&[&*table.state], 4000, 100, &mut Chance::new(1, 0)).unwrap()[0].points[0]
            as f64
            / 4000.0
    };
    // At random, the first player wins an eighth of a coin, of the 4 that there are.
    for mean in [mean(table.state.playouts(3)), mean(Box::new(arena_rules::OneByOne::new(3)))] {
        assert!((mean - 53.125).abs() < 1.8, "{mean}");
    }
}
