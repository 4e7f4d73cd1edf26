//! Scripted messages that check whether an agent follows the protocol.

use crate::{Answer, Fault};

/// Appends the message with this number, without `#E`, given the answer to the one before.
/// Returns `false` instead when the script has ended.
pub type Script = Box<dyn FnMut(usize, Option<Answer>, &mut Vec<u8>) -> Result<bool, Halt>>;

/// Why a script cannot go on.
#[derive(Debug)]
pub enum Halt {
    /// The answer, which is spelled like this, is not among the legal moves.
    Illegal(String),
    /// The rules have a fault.
    Rules(Fault),
}

/// One part of `arena check`.
pub struct ProtocolCheck {
    /// What it tests, such as "a map".
    pub title: &'static str,
    /// What to do if an agent fails it.
    pub advice: &'static str,
    /// Its messages. The last has a `#G` line.
    pub script: Script,
}

impl ProtocolCheck {
    /// A check whose messages do not depend on the answers. In them, `|` stands for NUL.
    pub(crate) fn fixed(
        title: &'static str,
        advice: &'static str,
        messages: &'static [&'static str],
    ) -> Self {
        let script = |number: usize, _, out: &mut Vec<u8>| {
            let Some(text) = messages.get(number) else { return Ok(false) };
            out.extend(text.replace('|', "\0").bytes());
            Ok(true)
        };
        Self { title, advice, script: Box::new(script) }
    }
}
