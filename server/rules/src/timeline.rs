//! The game manager of a real-time game, as a state machine with no clock.

use std::sync::Arc;

use crate::{Chance, Fault, LONGEST_GAME, Move, Rules, State, Term, Time, Topic};

/// More events than this in one instant are taken to be endless.
const MOST_AT_ONCE: u32 = 1000;

/// What came to pass at one moment.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Event {
    /// Whether facts expired. Then nobody moved.
    pub is_expiry: bool,
    /// Whether `next` was applied. It is not if the game has ended in the aged state.
    pub has_stepped: bool,
    /// What each role played.
    pub moves: Vec<Option<Term>>,
    /// The roles whose moves were not legal, with those moves.
    pub refused: Vec<(usize, Term)>,
}

impl Event {
    /// Whether the rules saw an event. A refused move is none.
    pub fn has_happened(&self) -> bool {
        self.is_expiry || self.moves.iter().any(Option::is_some)
    }
}

/// A real-time game, with the moves that are waiting for their moment.
#[derive(Clone)]
pub struct Timeline {
    rules: Arc<dyn Rules>,
    /// The state, aged up to now.
    pub state: Box<dyn State>,
    now: Time,
    plans: Vec<Option<(Time, Term)>>,
    events_now: u32,
}

impl Timeline {
    /// Goes on from a state at a moment, with nothing planned.
    pub fn new(rules: Arc<dyn Rules>, state: Box<dyn State>, now: Time) -> Self {
        Self { plans: vec![None; rules.roles().len()], rules, state, now, events_now: 0 }
    }

    /// The rules.
    pub fn rules(&self) -> &Arc<dyn Rules> {
        &self.rules
    }

    /// The time since the start.
    pub fn now(&self) -> Time {
        self.now
    }

    /// Sets, or with `None` drops, the move that a role will try, and when.
    pub fn plan(&mut self, role: usize, plan: Option<(Time, Term)>) {
        self.plans[role] = plan.map(|(at, what)| (at.max(self.now), what));
    }

    /// What a role has planned.
    pub fn plan_of(&self, role: usize) -> Option<&(Time, Term)> {
        self.plans[role].as_ref()
    }

    /// When a fact next expires.
    pub fn next_expiry(&self) -> Time {
        self.now + self.state.next_expiry()
    }

    /// When the next expiry or planned move comes.
    pub fn due(&self) -> Time {
        self.plans.iter().flatten().map(|(at, _)| *at).fold(self.next_expiry(), Time::min)
    }

    /// Lets chance plan a move if it has none that is still legal. Call it after every event.
    pub fn draw(&mut self, chance: &mut Chance) -> Result<(), Fault> {
        for role in (0..self.plans.len()).filter(|&role| self.rules.roles()[role].is_chance) {
            let mut legal = self.state.legal_terms(role)?;
            if self.plans[role].as_ref().is_some_and(|(_, what)| legal.contains(what)) {
                continue;
            }
            self.plans[role] = (!legal.is_empty()).then(|| {
                let what = legal.swap_remove(chance.below(legal.len() as u32) as usize);
                // The bias of a remainder is below one in ten thousand for the longest time.
                let delay = Time(chance.word() % (longest_delay(&what).0 + 1));
                (self.now + delay, what)
            });
        }
        Ok(())
    }

    /// Plays every expiry and move of chance up to a moment, or to the end of the game.
    pub fn run_until(&mut self, until: Time, chance: &mut Chance) -> Result<(), Fault> {
        for _ in 0..LONGEST_GAME {
            self.draw(chance)?;
            let is_done =
                self.now == until && self.due() > until || self.due().min(until) == Time::NEVER;
            if is_done || self.state.is_over()? {
                break;
            }
            self.advance(until)?;
        }
        Ok(())
    }

    /// Goes to `until`, or to what is [due](Self::due) if that is sooner, and plays what is due then.
    pub fn advance(&mut self, until: Time) -> Result<Event, Fault> {
        let at = until.min(self.due()).max(self.now);
        let mut event = Event { moves: vec![None; self.plans.len()], ..Event::default() };
        if at == Time::NEVER {
            return Ok(event);
        }
        event.is_expiry = at == self.next_expiry();
        self.state.age(at - self.now)?;
        if at > self.now {
            (self.now, self.events_now) = (at, 0);
        }
        let mut moves: Vec<Option<Move>> = vec![None; self.plans.len()];
        for (role, plan) in self.plans.iter_mut().enumerate().filter(|_| !event.is_expiry) {
            let Some((_, what)) = plan.take_if(|(due, _)| *due <= at) else { continue };
            moves[role] = self.state.find_move(role, &what)?;
            match moves[role] {
                Some(_) => event.moves[role] = Some(what),
                None => event.refused.push((role, what)),
            }
        }
        if !event.has_happened() {
            return Ok(event);
        }
        if self.state.is_over()? {
            event.moves.fill(None);
            return Ok(event);
        }
        self.state.step(&moves)?;
        event.has_stepped = true;
        self.events_now += 1;
        if self.events_now > MOST_AT_ONCE {
            return Err(self.rules.fault(
                Topic::Steps,
                format!(
                    "there are more than {MOST_AT_ONCE} events at time {at}, so time stands still"
                ),
                "give the fact that keeps coming back a lifetime above 0, or give the move that \
                 `random` keeps making a delay, as in `(wait 2 quietly)`",
            ));
        }
        Ok(event)
    }
}

/// A move of chance with several arguments, of which the first is a time, comes within that time.
pub(crate) fn longest_delay(what: &Term) -> Time {
    match &what.args[..] {
        [first, _, ..] if first.args.is_empty() => {
            Time::parse(&first.name).filter(|&time| time != Time::NEVER).unwrap_or_default()
        }
        _ => Time::ZERO,
    }
}
