//! The rule sheet: `sheet.md` with a setup's numbers filled in.

use super::{HuntSetup, rules::Rules};

pub(super) fn write(setup: &HuntSetup) -> String {
    let rules = &setup.rules;
    let terrain = setup.maze.terrain();
    let respawn = match rules.item_respawn_turns {
        0 => "An item that was taken never returns.".to_owned(),
        turns => format!(
            "An item returns to its cell {turns} turns after it was taken, or at the end of the\n\
             first later turn when that cell is free."
        ),
    };
    let first_lives = match setup.first_lives.len() {
        0 => "",
        _ => {
            "\nIn this configuration, some agents begin their first life with a fixed place or other values.\n"
        }
    };
    let derived = [
        ("turns", setup.turns.to_string()),
        ("size", format!("{} × {}", terrain.width, terrain.height)),
        ("hit_table", hit_table(rules)),
        ("injuries", injuries(rules)),
        ("respawn", respawn),
        ("first_lives", first_lives.to_owned()),
    ];
    let numbers = serde_json::to_value(rules).expect("rules are plain numbers");
    let numbers = numbers.as_object().into_iter().flatten();
    let values = numbers.map(|(key, value)| (key.as_str(), value.to_string())).chain(derived);
    values.fold(include_str!("sheet.md").to_owned(), |sheet, (key, value)| {
        sheet.replace(&format!("{{{key}}}"), &value)
    })
}

fn hit_table(rules: &Rules) -> String {
    const DISTANCES: [u32; 9] = [1, 2, 3, 4, 5, 6, 8, 10, 15];
    let row = |title: &str, cell: &dyn Fn(u32) -> String| {
        let cells: String = DISTANCES.iter().map(|&d| format!(" {:>4} |", cell(d))).collect();
        format!("| {title:<11} |{cells}")
    };
    let odds = |k: u32| move |d: u32| format!("{}%", ((100 * k + d * d / 2) / (d * d)).min(100));
    let rows = [
        row("Distance", &|d| d.to_string()),
        row("---", &|_| "---:".to_owned()),
        row("Hits", &odds(rules.hit_k)),
        row("With acuity", &odds(rules.hit_k_acuity)),
    ];
    rows.join("\n")
}

/// What hit after hit does to a fresh agent.
fn injuries(rules: &Rules) -> String {
    const SHOWN: usize = 8;
    let (mut health, mut armor, mut losses, mut hits) = (rules.health, rules.armor, Vec::new(), 0);
    while health > 0 {
        let injury = rules.injury(armor);
        if injury == 0 && (armor == 0 || rules.armor_damage == 0) {
            return "With these numbers, shots never kill an unhurt agent.".to_owned();
        }
        hits += 1;
        match losses.len() {
            ..SHOWN => losses.push(injury.to_string()),
            SHOWN => losses.push("…".to_owned()),
            _ => {}
        }
        health = health.saturating_sub(injury);
        armor = armor.saturating_sub(rules.armor_damage);
    }
    format!("An unhurt agent loses {} health and dies on hit {hits}.", losses.join(", "))
}
