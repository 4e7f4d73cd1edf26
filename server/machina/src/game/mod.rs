//! A machine with seats, as a game.
//!
//! One step of the game is the seats' moves, or one draw of `random`, and then all that the machine does
//! until it needs either again.

mod dice;
mod engine;
mod moves;
mod playouts;
mod position;
mod reasons;
mod shown;
mod words;

use std::sync::{Arc, OnceLock};

use arena_input::{Place, Problem, Source};
use arena_rules::{Display, Fault, Nature, Parameter, Role, Rules, State, Term, Topic};

use crate::{
    Machine, literal::string, program::Program, spelling::symbol, syntax::Openness, tree::Panel,
    vm::Word,
};

/// The settings that every described game has.
const TAKEN: [&str; 4] = ["look_ahead", "playouts", "effort", "move_gap_ms"];

#[derive(Clone)]
pub(crate) struct Game(Arc<Parts>);

struct Parts {
    machine: Machine,
    /// The seats, and then `random` if anything is drawn.
    roles: Vec<Role>,
    displays: Vec<Display>,
    step_cost: OnceLock<u64>,
}

impl Game {
    pub fn new(machine: Machine) -> Result<Self, Problem> {
        let (program, checked) = (&machine.program, &machine.program.checked);
        let Some(game) = &checked.game else {
            let fix = "`arena game run` runs it as it is. To make it a game, add a section such as `seats: white, black`. If it is a player, give it as an agent, and its game with --game";
            return Err(program.problem(
                program.modules.all[checked.main].name.span,
                "this machine has no seats, so it is no game",
                fix,
            ));
        };
        if let Some(setting) = checked
            .settings
            .iter()
            .map(|it| &checked.functions[it.function])
            .find(|it| TAKEN.contains(&&*it.name))
        {
            return Err(program.problem(
                setting.span,
                format!("every game has a setting `{}`", setting.name),
                "rename it",
            ));
        }
        let rules = program
            .start_up
            .iter()
            .map(|&(function, _)| function)
            .chain(checked.transitions.iter().flatten().copied());
        let has_chance = rules
            .chain(game.actions.iter().map(|it| it.function))
            .any(|it| program.effects[it].draws.is_some());
        let seats = program.seat_names().into_iter().map(|name| Role { name, is_chance: false });
        let roles = seats
            .chain(has_chance.then(|| Role { name: Term::symbol("random"), is_chance: true }))
            .collect();
        let displays =
            game.panels.iter().map(|panel| display(program, panel)).collect::<Result<_, _>>()?;
        Ok(Self(Parts { machine, roles, displays, step_cost: OnceLock::new() }.into()))
    }

    pub fn program(&self) -> &Program {
        &self.0.machine.program
    }
}

fn display(program: &Program, panel: &Panel) -> Result<Display, Problem> {
    const LONGEST_SIDE: i64 = 256;
    let (name, heap) =
        (|shown: usize| program.game().shown[shown].name.name.clone(), &program.start.heap);
    let (shown, shape) = match *panel {
        Panel::Cards(shown) => return Ok(Display::Cards(name(shown))),
        Panel::Text(shown) => return Ok(Display::Text(name(shown))),
        Panel::Grid(shown, shape) => (shown, shape),
    };
    match *heap.items(program.constants[shape].unwrap_or(Word::EMPTY)) {
        [Word(width @ 1..=LONGEST_SIDE), Word(height @ 1..=LONGEST_SIDE), pieces] => {
            let words = |&piece| {
                string(heap, piece)
                    .split(' ')
                    .map(|word| symbol(word).to_string())
                    .collect::<Vec<_>>()
                    .join(" ")
            };
            let pieces = heap.items(pieces).iter().take(256).map(words).collect();
            Ok(Display::Grid {
                name: name(shown),
                width: width as u32,
                height: height as u32,
                pieces,
            })
        }
        _ => Err(program.problem(
            program.checked.functions[shape].span,
            "this grid cannot be drawn",
            format!("give it 1 to {LONGEST_SIDE} columns and rows"),
        )),
    }
}

impl Rules for Game {
    fn source(&self) -> &Arc<Source> {
        &self.0.machine.source
    }

    fn language(&self) -> &'static str {
        self.0.machine.translation.as_ref().map_or("Machĭna", |translation| translation.language)
    }

    fn roles(&self) -> &[Role] {
        &self.0.roles
    }

    fn nature(&self) -> Nature {
        let (openness, is_real_time) = (self.program().game().openness, self.program().has_timer);
        let is_hidden = openness != Openness::Open;
        Nature {
            is_hidden,
            is_real_time,
            tells_only_news: is_hidden && !is_real_time,
            has_secret_rules: openness == Openness::Secret,
        }
    }

    fn start(&self) -> Result<Box<dyn State>, Fault> {
        Ok(Box::new(position::Position::start(self)?))
    }

    fn place_of(&self, topic: Topic) -> Place {
        let (checked, game) = (&self.program().checked, self.program().game());
        let function = match topic {
            Topic::Moves => game.actions.first().map(|action| action.function),
            Topic::Steps | Topic::End => {
                checked.transitions[game.module].or(checked.transitions[checked.main])
            }
            Topic::Scores => game.score,
        };
        self.program()
            .modules
            .files
            .place(function.map_or(game.span, |function| checked.functions[function].span))
    }

    fn unfinished(&self) -> Option<Problem> {
        let (program, game) = (self.program(), self.program().game());
        let (cause, fix) = match game.score {
            _ if game.actions.is_empty() => (
                "the game has no moves",
                "add a public action to this module, such as `public pick(n in 1 .. 3) when turn = self := ... end`",
            ),
            None => (
                "the game has no scores",
                "add `score(seat : Agent) : Int := ...` under `derived`, with values from 0 to 100",
            ),
            Some(_) => return None,
        };
        Some(program.problem(game.span, cause, fix))
    }

    fn doubts(&self) -> Vec<Problem> {
        self.0.machine.doubts()
    }

    fn advice(&self, topic: Topic) -> Option<&'static str> {
        Some(match (topic, self.0.machine.translation.is_some()) {
            (Topic::Moves, false) => {
                "check the guards of the public actions, and that a rule passes the turn on"
            }
            (Topic::Moves, true) => "check how the pieces move or are placed, and each `assert`",
            (Topic::Steps, false) => {
                "give `machTimer` a value above 0, or `undef`, whenever it has run out"
            }
            (Topic::End, false) => {
                "make a rule say `stop`, for example when a count of the turns reaches a limit"
            }
            (Topic::Steps | Topic::End, true) => {
                "make the game shorter, as with `game lasts 200 moves` or `5 rounds`"
            }
            (Topic::Scores, false) => {
                "check `score`. If it is right, give points for progress, or the bundled agents may find no better score"
            }
            (Topic::Scores, true) => {
                "check the goal. If it is right, random play is just too weak to reach it"
            }
        })
    }

    fn parameters(&self) -> &[Parameter] {
        self.0.machine.parameters()
    }

    fn with_parameters(&self, values: &[i64]) -> Result<Arc<dyn Rules>, Problem> {
        self.0.machine.with_parameters(values)?.into_game()
    }

    fn displays(&self) -> &[Display] {
        &self.0.displays
    }

    fn in_words(&self) -> Option<String> {
        let prose =
            self.0.machine.translation.as_ref().map_or("", |translation| &translation.prose);
        Some(format!("{prose}{}", words::describe(self.program())))
    }
}
