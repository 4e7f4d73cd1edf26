//! Small random games that are safe and stratified.

use proptest::{collection::vec, prelude::*, sample::Index};

/// What a body may read, by stratum. `_` is an argument. Relations of one stratum may need each other.
const STRATA: [&[&str]; 7] = [
    &["(link _ _)", "(true (f _))", "(true (g _ _))", "(true (turn _))", "(true h)"],
    &["(near _ _)", "(far _)"],
    &["(p _)", "(q _ _)"],
    &["(legal _ (m _))", "(legal _ pass)", "(goal _ _)", "terminal"],
    &["(does _ (m _))", "(does _ pass)"],
    &["(r _)", "(s _ _)"],
    &["(next (f _))", "(next (g _ _))", "(next h)", "(sees _ (v _))"],
];
const DERIVED: [usize; 8] = [1, 2, 2, 3, 5, 6, 6, 6];
/// The roles are 1 and 2, so that any variable may be one.
const ARGS: [&str; 9] = ["?x", "?y", "?z", "?x", "?y", "?x", "1", "2", "3"];

const COMMON: &str = "
    (role 1) (role 2) (n 1) (n 2) (n 3) (link 1 2) (link 2 3) (link 3 1) (link 3 3)
    (init (f 1)) (init (g 1 2)) (init (g 3 2)) (init (turn 1))
    (<= (next (turn 2)) (true (turn 1))) (<= (next (turn 1)) (true (turn 2)))
    (<= terminal (true (f 3)) (true (g 2 2)) (true h)) (<= (goal 1 50) (true h))
    (<= (legal 1 pass) (true h))";
const OPTIONAL: [&str; 7] = [
    "(<= (legal ?r pass) (role ?r))",
    "(<= (legal ?r pass) (role ?r) (not (true (turn ?r)))) (<= (legal ?r (m ?x)) (true (turn ?r)) (n ?x))",
    "(<= (legal ?r (m ?x)) (role ?r) (n ?x) (not (true (g ?r ?x))))",
    "(<= (next (f ?x)) (does ?r (m ?x)))",
    "(<= (next (g ?r ?x)) (does ?r (m ?x)))",
    "(<= (next (g ?x ?y)) (true (g ?x ?y)) (does ?r (m ?z)) (distinct ?z ?y))",
    "(<= (next (turn ?r)) (does ?r (m 3)) (true h))",
];

fn atom(forms: Vec<&'static str>) -> impl Strategy<Value = String> + Clone {
    any::<(Index, [Index; 2])>().prop_map(move |(form, args)| {
        let fill = |text: String, arg: &Index| text.replacen('_', ARGS[arg.index(ARGS.len())], 1);
        args.iter().fold(form.get(&forms).to_string(), fill)
    })
}

fn rule(stratum: usize) -> impl Strategy<Value = String> {
    // The first derived stratum never changes.
    let readable = |end: usize| match stratum {
        1 => [&STRATA[0][..1], &STRATA[1..end].concat()].concat(),
        _ => STRATA[..end].concat(),
    };
    let (lower, any) = (atom(readable(stratum)), atom(readable(stratum + 1)));
    let own = atom(STRATA[stratum].to_vec());
    let simple = prop_oneof![
        4 => lower.clone(),
        2 => any,
        1 => own.clone(),
        3 => lower.clone().prop_map(|atom| format!("(not {atom})")),
        1 => atom(vec!["(distinct _ _)"]),
    ];
    let condition = prop_oneof![
        8 => simple.clone(),
        2 => vec(simple, 3).prop_map(|it| format!("(or {} (and {} {}))", it[0], it[1], it[2])),
        1 => vec(lower, 2).prop_map(|it| format!("(not (or {} {}))", it[0], it[1])),
    ];
    (own, vec(condition, 1..4)).prop_map(|(head, body)| {
        let text = format!("{head} {}", body.join(" "));
        let used = ARGS[..3].iter().filter(|variable| text.contains(**variable));
        let lists: Vec<String> = used.map(|variable| format!("(n {variable})")).collect();
        format!("(<= {text} {})", lists.join(" "))
    })
}

pub fn game() -> impl Strategy<Value = String> {
    let rules = vec(proptest::sample::select(&DERIVED[..]).prop_flat_map(rule), 0..30);
    (proptest::sample::subsequence(&OPTIONAL[..], 3..7), rules).prop_map(|(optional, rules)| {
        format!("{COMMON}\n{}\n{}", optional.join("\n"), rules.join("\n"))
    })
}
