//! What every language provides.

use std::{any::Any, ops::RangeInclusive, sync::Arc};

use arena_input::{Place, Problem, Source};

use crate::{Batch, Display, OneByOne, Playouts, Term, Time};

/// A fault in the rules, with its file and line. It is never an agent's.
pub type Fault = Box<Problem>;

/// One side of a game. Roles are known by their index in [`Rules::roles`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Role {
    /// Its name.
    pub name: Term,
    /// Its moves are drawn uniformly, and no agent plays it.
    pub is_chance: bool,
}

/// The kind of a game.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Nature {
    /// A role learns only its [percepts](State::percepts), and not the moves or the state.
    pub is_hidden: bool,
    /// Facts have lifetimes, and roles move when they like.
    pub is_real_time: bool,
    /// With hidden information in turns, a role is not told of a step in which it plays
    /// [`noop`](Term::noop) and its percepts stay the same. So it cannot count the steps of chance.
    pub tells_only_news: bool,
    /// The description holds a solution, so agents may neither read it nor look ahead.
    pub has_secret_rules: bool,
}

/// A constant of a description that the settings can change.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parameter {
    /// Its key in the `[rules]` table.
    pub name: String,
    /// Its value. For a flag that is 0 or 1.
    pub value: i64,
    /// The values that it may have.
    pub range: RangeInclusive<i64>,
    /// Whether it is written `true` or `false`.
    pub is_flag: bool,
}

/// A move. It means the same in every state that stems from one call to [`Rules::start`] or
/// [`Rules::start_for_search`], and nothing in any other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Move(pub u32);

/// What the rules give a role in a state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// Just this score.
    Points(i64),
    /// No score.
    Missing,
    /// More than one score.
    Several,
    /// Something that is not a whole number.
    NotANumber,
}

impl Goal {
    /// The score, if there is just one.
    pub fn points(self) -> Option<i64> {
        if let Self::Points(points) = self { Some(points) } else { None }
    }
}

/// A part of the rules that a fault can be blamed on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Topic {
    /// Which moves are legal.
    Moves,
    /// What follows a move.
    Steps,
    /// When the game ends.
    End,
    /// The scores.
    Scores,
}

/// A description that has been read and checked.
pub trait Rules: Any + Send + Sync {
    /// The file.
    fn source(&self) -> &Arc<Source>;

    /// The name of its language, such as `GDL-II`.
    fn language(&self) -> &'static str;

    /// The roles, in the order of a joint move. At least one is not chance.
    fn roles(&self) -> &[Role];

    /// The kind of game.
    fn nature(&self) -> Nature;

    /// The first state, at once.
    fn start(&self) -> Result<Box<dyn State>, Fault>;

    /// The first state, in the form that steps fastest. The first call may take some seconds.
    /// Which form that is depends on the description alone, and never on the machine.
    fn start_for_search(&self) -> Result<Box<dyn State>, Fault> {
        self.start()
    }

    /// Where the rules on a topic begin.
    fn place_of(&self, topic: Topic) -> Place;

    /// What the file still needs before it is a game. Its states can be explored without that.
    fn unfinished(&self) -> Option<Problem> {
        None
    }

    /// What the file says that is allowed, but probably a slip.
    fn doubts(&self) -> Vec<Problem> {
        Vec::new()
    }

    /// How to mend the rules on a topic, if the words for GDL do not fit.
    fn advice(&self, _topic: Topic) -> Option<&'static str> {
        None
    }

    /// The constants that the settings can change.
    fn parameters(&self) -> &[Parameter] {
        &[]
    }

    /// The same rules, with a value for each of the [parameters](Self::parameters).
    fn with_parameters(&self, _values: &[i64]) -> Result<Arc<dyn Rules>, Problem> {
        Err(Problem::new("these rules have no parameters", "change the file"))
    }

    /// How to draw the game. If there are none, that is inferred from random games.
    fn displays(&self) -> &[Display] {
        &[]
    }

    /// The rules, the moves and the percepts in words, as sections of Markdown.
    fn in_words(&self) -> Option<String> {
        None
    }
}

impl dyn Rules + '_ {
    /// A fault in the rules on a topic. `fix` is for a language with no [advice](Rules::advice).
    pub fn fault(&self, topic: Topic, cause: impl Into<String>, fix: impl Into<String>) -> Fault {
        let fix = self.advice(topic).map_or_else(|| fix.into(), str::to_owned);
        Box::new(Problem { place: Some(self.place_of(topic)), ..Problem::new(cause, fix) })
    }

    /// The index of the role with this name.
    pub fn role(&self, name: &Term) -> Option<usize> {
        self.roles().iter().position(|role| role.name == *name)
    }

    /// The index of each role that an agent plays.
    pub fn players(&self) -> Vec<usize> {
        (0..self.roles().len()).filter(|&role| !self.roles()[role].is_chance).collect()
    }
}

/// A game at one moment. Every question has a budget of work and memory, and fails beyond it.
pub trait State: Any + Send {
    /// A cheap, independent copy.
    fn fork(&self) -> Box<dyn State>;

    /// Whether the game has ended.
    fn is_over(&mut self) -> Result<bool, Fault>;

    /// Replaces `moves` with a role's legal moves, in the order of their [terms](Self::term).
    fn legal(&mut self, role: usize, moves: &mut Vec<Move>) -> Result<(), Fault>;

    /// A role's score.
    fn goal(&mut self, role: usize) -> Result<Goal, Fault>;

    /// Plays one legal move for each role. Only in real time may a role have none.
    fn step(&mut self, moves: &[Option<Move>]) -> Result<(), Fault>;

    /// A move as it is written.
    fn term(&self, of: Move) -> Term;

    /// What the last step showed a role, in order.
    fn percepts(&self, role: usize) -> Vec<Term>;

    /// The facts that hold, in order. A fault in these or in the percepts comes with the next question.
    fn facts(&self) -> Vec<Term>;

    /// A hash of the facts and their lifetimes. Like a [`Move`], it means nothing to another start.
    fn key(&self) -> u64;

    /// About how many nanoseconds one step of this game takes with its legal moves, rounded to a power
    /// of 4. It is counted from the rules and never timed, so that effort repeats on any machine.
    fn step_cost(&mut self) -> Result<u64, Fault>;

    /// How well a role stands in a game that goes on, if the rules say. 0 is even, and more is better.
    fn estimate(&mut self, _role: usize) -> Result<Option<i64>, Fault> {
        Ok(None)
    }

    /// Overwrites the parts of the state that a role is told whole, with what these percepts say.
    fn mend(&mut self, _role: usize, _percepts: &[Term]) -> Result<(), Fault> {
        Ok(())
    }

    /// A way to play this game at random, from this state or any that has the same start.
    fn playouts(&self, roles: usize) -> Box<dyn Playouts> {
        Box::new(OneByOne::new(roles))
    }

    /// This many games that all begin in this state, if the game is compiled.
    fn batch(&self, _games: usize) -> Option<Box<dyn Batch>> {
        None
    }

    /// What answers this state's questions, such as `datalog` or `circuit`.
    fn evaluator(&self) -> &'static str {
        "interpreter"
    }

    /// In real time, how long each of the [facts](Self::facts) has left.
    fn lifetimes(&self) -> Vec<Time> {
        Vec::new()
    }

    /// In real time, how long it is until a fact expires.
    fn next_expiry(&self) -> Time {
        Time::NEVER
    }

    /// In real time, lets time pass, up to the [next expiry](Self::next_expiry).
    fn age(&mut self, _by: Time) -> Result<(), Fault> {
        Ok(())
    }

    /// In real time with hidden information, whether the last step changed a role's percepts.
    fn has_noticed(&self, _role: usize) -> bool {
        true
    }

    /// Why a sentence holds or does not, as indented lines. `moves` are taken as being played.
    fn explain(&mut self, _sentence: &Term, _moves: &[Option<Move>]) -> Result<String, Fault> {
        let fix = "ask `arena game check`, which uses an evaluator that can";
        Err(Box::new(Problem::new("this evaluator gives no reasons", fix)))
    }
}

impl dyn State {
    /// Each fact, with its lifetime if the game is in real time.
    pub fn timed_facts(&self) -> Vec<(Term, Option<Time>)> {
        let mut lifetimes = self.lifetimes().into_iter();
        self.facts().into_iter().map(|fact| (fact, lifetimes.next())).collect()
    }

    /// A role's legal moves as they are written.
    pub fn legal_terms(&mut self, role: usize) -> Result<Vec<Term>, Fault> {
        let mut moves = Vec::new();
        self.legal(role, &mut moves)?;
        Ok(moves.into_iter().map(|legal| self.term(legal)).collect())
    }

    /// The legal move that is written like this, if there is one.
    pub fn find_move(&mut self, role: usize, written: &Term) -> Result<Option<Move>, Fault> {
        let mut moves = Vec::new();
        self.legal(role, &mut moves)?;
        let found = moves.binary_search_by(|&legal| self.term(legal).cmp(written));
        Ok(found.ok().map(|index| moves[index]))
    }
}

impl Clone for Box<dyn State> {
    fn clone(&self) -> Self {
        self.fork()
    }
}
