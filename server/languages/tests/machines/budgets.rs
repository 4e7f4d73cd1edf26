//! Whatever would not end, or not fit, stops with the author's line.

use crate::{assert_blames, try_run};

#[test]
fn what_outgrows_a_budget_is_a_fault() {
    let nested: String = (1..40).map(|n| format!("l{n} = [l{0}, l{0}]; ", n - 1)).collect();
    let shared = format!("init let l0 = [n]; {nested}in n := size({{l39, reverse(l39)}}) end");
    for (line, words) in [
        ("action loop a := n := 1 - n end init a", "never ends"),
        ("derived f(x : Int) : Int := f(x + 1) + 1; init n := f(0)", "inside 10000 calls"),
        (
            "derived f(x : Int) : Int := if x = 0 then 1 else f(x - 1) + f(x - 1) end; init n := f(60)",
            "operations in one step",
        ),
        ("init n := size({1 .. 1000000000000})", "too wide"),
        ("init n := size({(a, b) | a in 1 .. 100000, b in 1 .. 100000})", "items"),
        ("init forall a in 1 .. 100000000 do s(a) := true end", "items"),
        ("dynamic l := [1]; transition l := l + l", "keeps growing"),
        ("init forall a in 1 .. 100000 do create M end", "10000 agents"),
        (&shared, "operations in one step"),
        (&format!("init n := {}1{}", "(".repeat(10_000), ")".repeat(10_000)), "levels deep"),
        (&format!("init n := 1{}", " + 1".repeat(10_000)), "levels deep"),
    ] {
        assert_blames(
            &try_run(&format!("module M\ndynamic n := 0; s : set of Int;\n{line}"), 0).unwrap_err(),
            3,
            words,
        );
    }
}
