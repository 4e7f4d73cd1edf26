//! A described game as its players would see it at the keyboard.

use arena_client::Message;
use arena_games::{
    Game,
    frame::{Content, Frame, Panel},
};
use arena_rules::{State, Step, Update};

use crate::render::Picture;

fn frame(game: &dyn Game, update: &Update) -> Frame {
    let (mut screen, mut message) = (game.keyboard(), Vec::new());
    update.write(&mut message);
    screen.read(Message::new(&message));
    screen.view().frame
}

/// The state, or with hidden information what the last step showed each player. `scores` has one for
/// each player.
pub fn picture(game: &dyn Game, state: &dyn State, step: u32, scores: &[Option<i64>]) -> Picture {
    let (rules, roles) = (game.rules().expect("it is described"), &game.outline().roles);
    let mut whole = Frame::default();
    if rules.nature().is_hidden {
        for (role, name) in rules.players().into_iter().zip(roles) {
            let last = Step { number: step, percepts: state.percepts(role), ..Step::default() };
            let update = Update { steps: vec![last], ..Update::default() };
            let mut panels = frame(game, &update).panels;
            // The last panel says in one line what a table says in full.
            let in_a_line = panels.pop();
            if !panels.iter().any(|panel| matches!(panel.content, Content::Table(_))) {
                panels.extend(in_a_line.map(|panel| Panel::new("percepts", panel.content)));
            }
            for mut panel in panels {
                panel.title = format!("{name}'s {}", panel.title);
                whole.panels.push(panel);
            }
        }
    } else {
        whole = frame(game, &Update { facts: state.timed_facts(), ..Update::default() });
    }
    let seats = roles.iter().cloned().zip(scores.iter().copied());
    Picture::new(format!("{}, step {step}", game.name()), &whole, game, seats)
}
