use arena_league::{batch, require_confinement};
use arena_runner::Confinement;
use clap::Args;

use crate::{failure::Result, league::ConfinementFlag, output};

#[derive(Debug, Args)]
pub struct Sandbox {
    #[command(flatten)]
    confinement: ConfinementFlag,
    /// Print the findings as one line of JSON
    #[arg(long)]
    json: bool,
}

/// What a kind of confinement cannot do.
fn limits(kind: Confinement) -> Vec<&'static str> {
    let own: &[&str] = match kind {
        Confinement::Namespaces => &[
            "In a submission of over 4 MiB, an agent cannot rename a folder that it was handed in with.",
        ],
        Confinement::Landlock => &[
            "An agent cannot use UDP, other datagram sockets or System V shared memory.",
            "An agent cannot list the processes or the network's interfaces.",
            "A fixed port that an agent listens on is shared with the whole machine.",
            "An agent can learn whether a path exists outside its own folders, and its size and times.",
            "Each submission is copied for each match, which takes time if it is large.",
        ],
    };
    let shared = [
        "Memory, files and threads are measured every 25 ms or more, so an agent can be over a cap for a moment.",
        "An agent cannot use a debugger, a terminal, a graphics card, message queues or the internet.",
        "It cannot protect you from a flaw in the kernel.",
    ];
    [own, &shared].concat()
}

impl Sandbox {
    pub fn run(self) -> Result {
        let in_use = require_confinement(self.confinement.kind)?;
        let mut others = Vec::new();
        for kind in Confinement::ALL.into_iter().filter(|&kind| kind != in_use) {
            others.push((kind, batch::block_on(kind.probe())?.err()));
        }
        if self.json {
            return output::print_json(
                &serde_json::json!({ "confinement": in_use, "limits": limits(in_use) }),
            );
        }
        let mut text = format!(
            "Agents can be confined here. The kind in use is {in_use}.\n\nWhat it cannot do:\n"
        );
        for limit in limits(in_use) {
            text += &format!("  - {limit}\n");
        }
        for (kind, problem) in others {
            text += &match problem {
                None => format!("\n--confinement {kind} works here too.\n"),
                Some(problem) => format!(
                    "\n--confinement {kind} does not work here: {}.\nTo use it, {}.\n",
                    problem.cause, problem.fix
                ),
            };
        }
        output::print(&text)
    }
}
