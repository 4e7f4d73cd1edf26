use arena_games::Game;
use arena_host::Clock;
use arena_runner::inspect::Assignment;
use clap::Args;

use crate::{
    config::{Config, SettingFlags},
    failure::Result,
    output,
};

#[derive(Debug, Args)]
pub struct Rules {
    /// Print the settings themselves, as one line of JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    settings: SettingFlags,
}

impl Rules {
    pub fn run(self) -> Result {
        let Config { terms, assignment, .. } = self.settings.load_config(Clock::TIMED)?;
        if self.json {
            let mut settings = terms.settings();
            settings["game"] = terms.setup.game().name().into();
            if let Some(assignment) = assignment {
                settings["assignment"] = assignment.settings();
            }
            return output::print_json(&settings);
        }
        output::print(&format!(
            "{}\n## The clock\n\n{}\n{}",
            terms.setup.rule_sheet(),
            describe(terms.clock, terms.setup.game()),
            assignment.as_ref().map(handing_in).unwrap_or_default()
        ))
    }
}

fn describe(clock: Clock, game: &dyn Game) -> String {
    if clock.is_on_the_wall() {
        return format!(
            "The game runs on the wall clock, and one of its seconds lasts {} ms. It waits for nobody.",
            clock.play_clock_ms
        );
    }
    let late = match game.rules() {
        Some(_) => "A late answer is not played, and the agent is told so",
        None => {
            "An agent that is late does nothing in that turn, and is told that its action failed"
        }
    };
    let Clock { turn_ms, bank_ms, max_missed, .. } = clock;
    if clock.tick().is_some() {
        return format!(
            "Each turn lasts {} ms, and waits for nobody. An answer that comes later is not played.",
            clock.tick_ms
        );
    }
    if clock.turn().is_none() {
        return "There is none: each turn waits for every agent.".to_owned();
    }
    let first =
        clock.first_turn().map_or("any time".to_owned(), |time| format!("{} ms", time.as_millis()));
    let bank = match bank_ms {
        0 => String::new(),
        _ => {
            format!("\nTime beyond that is drawn from a bank of {bank_ms} ms for the whole match.")
        }
    };
    format!(
        "An agent has {first} to start, connect and give its first answer, and {turn_ms} ms for each later one.{bank}\n\
         {late}. When it has\n\
         missed {max_missed} in a row, it is out. `arena serve` has no clock unless the configuration sets `turn_ms`."
    )
}

fn handing_in(Assignment { caps, limits, offer }: &Assignment) -> String {
    let any = || "any that the grading machine has".to_owned();
    let languages = offer.languages().map_or_else(any, |titles| titles.join(", "));
    let packages = offer.packages().map_or_else(any, |names| match &names[..] {
        [] => "only the standard library".to_owned(),
        _ => format!("the standard library, and `{}`", names.join("`, `")),
    });
    let rows = [
        ("Languages", languages),
        ("Python packages", packages),
        ("Memory", format!("{} MiB", caps.memory_mib)),
        ("Processes at once", caps.processes.to_string()),
        ("Files written in a match", format!("{} MiB", caps.disk_mib)),
        ("The submission, unpacked", format!("{} MiB and {} files", limits.mib, limits.files)),
    ];
    format!(
        "\n## Handing in\n\n| What | Allowed |\n|---|---|\n{}\n\
         Grading installs nothing and has no network. `arena pack AGENT --config FILE`, with your course's\n\
         settings file, writes the zip to hand in and tries it under these terms.\n",
        rows.map(|(what, allowed)| format!("| {what} | {allowed} |\n")).concat()
    )
}
