use std::io::{self, BufRead, Read};

use arena_games::{Problem, visible_text};
use arena_languages::machina::Step;
use clap::{Args, value_parser};
use serde_json::{Map, Value, json};

use super::{GameFile, read};
use crate::{
    failure::{self, Failure, Result},
    output,
};

#[derive(Debug, Args)]
pub struct Run {
    #[command(flatten)]
    file: GameFile,
    /// Print each step's updates, with their lines
    #[arg(long)]
    trace: bool,
    /// Stop after this many steps [default: a machine that makes 100000 has a fault]
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..))]
    steps: Option<u64>,
    /// Fixes every `choose`, and the moves of a game's seats
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Print a line of JSON for each step that is traced or prints something, and one for the end
    #[arg(long)]
    json: bool,
}

const USUAL_STEPS: u64 = 100_000;
/// Without --steps, a run may do as much as this many full steps.
const USUAL_BUDGETS: u64 = 10;

/// The value of an external function.
fn read_line(name: &str) -> Option<String> {
    const LONGEST: u64 = 1 << 20;
    if io::IsTerminal::is_terminal(&io::stdin()) {
        eprint!("{}? ", visible_text(name));
    }
    let mut line = Vec::new();
    let length = io::stdin().lock().take(LONGEST).read_until(b'\n', &mut line).ok()?;
    (length > 0).then(|| String::from_utf8_lossy(&line).trim_start_matches('\u{feff}').to_owned())
}

impl Run {
    pub fn run(self) -> Result {
        let mut machine = arena_languages::load_machine(read(&self.file.file)?)?;
        if let Some(values) = self.file.values(machine.parameters())? {
            machine = machine.with_parameters(&values)?;
        }
        machine.doubts().iter().for_each(failure::warn);
        let (mut run, mut steps) = (machine.run(self.seed), 0);
        let end = loop {
            if steps == self.steps.unwrap_or(USUAL_STEPS) && !run.is_stopped()
                || self.steps.is_none() && run.budgets_spent() >= USUAL_BUDGETS
            {
                break "limit";
            }
            let blame = |fault: Problem| {
                Failure::Failed(Problem {
                    cause: format!("in step {}, {}", steps + 1, fault.cause),
                    ..fault
                })
            };
            let Some(step) = run.step(self.trace, &mut read_line).map_err(blame)? else {
                break if run.is_stopped() {
                    "stop"
                } else if run.is_out_of_input {
                    "input"
                } else {
                    "rest"
                };
            };
            steps += 1;
            self.print(steps, step)?;
        };
        let state = run.state();
        if self.json {
            let state: Map<_, _> =
                state.into_iter().map(|(name, value)| (name, value.into())).collect();
            output::print_json(&json!({ "end": end, "steps": steps, "state": state }))?;
        } else {
            let how = [
                ("stop", "It stopped"),
                ("rest", "It came to rest"),
                ("input", "Its input ran out"),
            ]
            .into_iter()
            .find(|(key, _)| *key == end)
            .map_or("It is still running", |it| it.1);
            let lines: String = state
                .iter()
                .map(|(name, value)| format!("  {name} = {}\n", visible_text(value)))
                .collect();
            output::print(&format!(
                "{how} after {steps} step{}.\n{lines}",
                if steps == 1 { "" } else { "s" }
            ))?;
        }
        match (end, self.steps) {
            ("limit", None) => Err(Failure::Failed(machine.blame(
                format!("the machine has not ended after {steps} steps"),
                "make a rule say `stop`, or give --steps N to run just that far",
            ))),
            _ => Ok(()),
        }
    }

    fn print(&self, number: u64, Step { mover, updates, output }: Step) -> Result {
        if !self.trace && output.is_empty() {
            return Ok(());
        }
        if self.json {
            let updates: Value = updates
                .iter()
                .map(|(update, line)| json!({ "update": update, "at": line }))
                .collect();
            let calls: Value = output
                .iter()
                .map(|(name, arguments)| json!({ "action": name, "arguments": arguments }))
                .collect();
            return output::print_json(
                &json!({ "step": number, "mover": mover, "updates": updates, "output": calls }),
            );
        }
        let mut text = if self.trace {
            format!("Step {number}, {}\n", visible_text(&mover))
        } else {
            String::new()
        };
        text.extend(updates.iter().map(|(update, line)| {
            format!("  {}    // {}\n", visible_text(update), visible_text(line))
        }));
        text.extend(
            output.iter().map(|(name, arguments)| {
                format!("{name}: {}\n", visible_text(&arguments.join(" ")))
            }),
        );
        output::print(&text)
    }
}
