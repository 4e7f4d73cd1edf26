//! The turns of a match in real time. Each takes in the answers, and then goes on to the next thing
//! that is due: an expiry, a planned move, or the end of an agent's wait.

use arena_rules::{Fault, Term, Time};

use super::{Reply, play::DescribedMatch};
use crate::{Answer, Seat};

impl DescribedMatch {
    pub(super) fn due(&self) -> Time {
        self.players.iter().filter_map(|player| player.wakes_at).fold(self.world.due(), Time::min)
    }

    pub(super) fn settle_in_real_time(&mut self) -> Result<(), Fault> {
        if self.is_over {
            return Ok(());
        }
        self.world.draw(&mut self.chance)?;
        let is_stuck = self.world.due() == Time::NEVER
            && self.players.iter().all(|player| player.legal.is_empty());
        if is_stuck { Err(self.rules().no_event()) } else { Ok(()) }
    }

    /// On the wall clock, `time` is when the answers came. In simulated time they take none.
    pub(super) fn step_in_real_time(
        &mut self,
        answers: &[Option<Answer>],
        time: Option<Time>,
    ) -> Result<(), Fault> {
        let answered = time.unwrap_or_default().min(self.due()).max(self.world.now());
        for (seat, answer) in Seat::all(answers.len()).zip(answers) {
            if let Some(reply) = answer.as_ref().and_then(Answer::reply) {
                self.plan(seat, reply, answered);
            }
        }
        let until = if time.is_some() { answered } else { self.due() };
        // Everyone waits for someone else, so the match ends as it stands.
        self.is_over = until == Time::NEVER;
        let event = self.world.advance(until)?;
        let (now, has_happened) = (self.world.now(), event.has_happened());
        self.last_moves = event.moves;
        for seat in Seat::all(self.players.len()) {
            let player = &mut self.players[seat.index()];
            let refused =
                event.refused.iter().find(|(role, _)| *role == player.role).map(|(_, what)| what);
            let has_moved = self.last_moves[player.role].is_some();
            let is_told = has_moved || has_happened && self.world.state.has_noticed(player.role);
            if has_moved || refused.is_some() {
                player.free_from = now + self.limits.move_gap();
            }
            player.moves_made += u32::from(has_moved);
            player.refused_moves += u32::from(refused.is_some());
            player.refused = refused.cloned().or(player.refused.take());
            player.is_prompted |=
                is_told || refused.is_some() || player.wakes_at.take_if(|at| *at <= now).is_some();
            if is_told && (event.has_stepped || !self.game.outline.is_hidden) {
                self.note_step(seat);
            }
        }
        Ok(())
    }

    /// An answer replaces what the agent had planned.
    fn plan(&mut self, seat: Seat, Reply { made, delay }: &Reply, answered: Time) {
        let (player, gap) = (&mut self.players[seat.index()], self.limits.move_gap());
        if player.is_out {
            return;
        }
        // A bare `wait` is a move only in a game that has one of that name.
        let is_bare_wait =
            |made: &Term| *made == Term::symbol("wait") && !player.legal.contains(made);
        let delay = if made.as_ref().is_some_and(is_bare_wait) { Time::NEVER } else { *delay };
        let at = (player.told_at + delay).max(answered).max(player.free_from);
        let plan = made.clone().filter(|_| at < Time::NEVER).map(|made| (at, made));
        player.wakes_at =
            Some(at.max(answered + gap)).filter(|&at| plan.is_none() && at < Time::NEVER);
        self.world.plan(player.role, plan);
    }
}
