//! Why a move is legal, or is not.

use arena_input::Problem;
use arena_rules::{Fault, Rules, State, Term};

use super::{engine::Waiting, position::Position};
use crate::{reading::Reader, types::Type, vm::Word};

impl Position {
    pub(super) fn reason_for(&mut self, sentence: &Term) -> Result<String, Fault> {
        let game = self.game.clone();
        let ("legal", [role, made]) = (&*sentence.name, &sentence.args[..]) else {
            let fix = "ask `(legal ROLE MOVE)`. `arena game walk --facts` shows the facts, and `arena game run --trace` each update";
            return Err(Box::new(Problem::new(
                format!("in {}, reasons are given only for moves", game.language()),
                fix,
            )));
        };
        let roles: Vec<String> = game.roles().iter().map(|role| role.name.to_string()).collect();
        let unknown =
            || Problem::unknown("role", &role.to_string(), roles.iter().map(String::as_str));
        let index =
            game.roles().iter().position(|known| known.name == *role).ok_or_else(unknown)?;
        let legal = (self as &mut dyn State).legal_terms(index)?;
        if legal.contains(made) {
            return Ok(format!("{sentence} holds."));
        }
        let reason = self.failing(index, made)?.unwrap_or_else(|| {
            let some: Vec<String> = legal.iter().take(20).map(Term::to_string).collect();
            format!(
                "the legal moves of {role} are: {}{}",
                some.join(" "),
                if legal.len() > 20 { " and more" } else { "" }
            )
        });
        Ok(format!("{sentence} does not hold:\n  {reason}"))
    }

    fn failing(&mut self, role: usize, made: &Term) -> Result<Option<String>, Fault> {
        let (program, engine, seat) =
            (self.game.program(), self.engine.get_mut(), Word(role as i64 + 1));
        match engine.waiting {
            Waiting::Over => return Ok(Some("the game is over".to_owned())),
            _ if seat.0 > program.code.seats => return Ok(None),
            Waiting::Chance(_) => return Ok(Some("it is the turn of random".to_owned())),
            Waiting::Seats => {}
        }
        let Some(action) =
            program.game().actions.iter().find(|action| action.name.name == made.name)
        else {
            return Ok(None);
        };
        let parameters = &program.checked.functions[action.function].parameters;
        let mut reader = Reader { program, heap: &mut engine.memory.heap, is_discreet: false };
        let Some(together) = reader.whole(&made.args, &Type::together(parameters.clone())) else {
            return Ok(None);
        };
        let mut arguments = if parameters.len() == 1 {
            vec![together]
        } else {
            engine.memory.heap.items(together).to_vec()
        };
        arguments.resize(parameters.len(), Word::UNDEFINED);
        let failed = engine
            .ask(program, action.probe, &arguments, seat, |_, number| Ok(number.0 as usize))?;
        let (files, condition) =
            (&program.modules.files, failed.checked_sub(1).map(|index| action.conditions[index]));
        // The lines of another language are too coarse for this.
        let condition = condition.filter(|_| self.game.0.machine.translation.is_none());
        Ok(condition.map(|span| {
            format!(
                "it fails at `{}`, on {}",
                files.quote(span),
                files.line(span, program.game().span)
            )
        }))
    }
}
