//! One check, on one process.

use std::{
    future::poll_fn,
    io,
    task::Poll,
    time::{Duration, Instant},
};

use arena_client::Message;
use arena_games::{Answer, Halt, ProtocolCheck};

use super::{Fault, Finding};
use crate::{
    Agent, Exit, SeatedAgent, Status, Terms,
    clock::{MOST_REFUNDS, TimeLeft},
    inbox::{other_game, quote},
    seated::end_because,
};

/// How long an answer is awaited when there is no clock.
const UNTIMED_WAIT: Duration = Duration::from_secs(60);
/// How much longer than its time an answer is awaited, to tell slow from stuck.
const OVERTIME: Duration = Duration::from_secs(3);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Delivery {
    Whole,
    /// Whole, with a pause after each answer to see whether a second follows.
    Watchful,
    /// A few bytes at a time.
    Split,
    /// With lines and fields that a later release might add.
    Padded,
}

pub(super) struct CheckRun<'a> {
    agent: SeatedAgent,
    terms: &'a Terms,
    advice: &'static str,
    delivery: Delivery,
    slowest: Duration,
    /// When the last message went out, and the time that it allowed.
    asked: (Instant, TimeLeft),
}

fn fault<T>(fault: impl Into<String>, fix: impl Into<String>) -> Result<T, Fault> {
    Err(Fault { fault: fault.into(), fix: fix.into() })
}

impl<'a> CheckRun<'a> {
    pub async fn run(
        agent: &Agent,
        terms: &'a Terms,
        mut check: ProtocolCheck,
        delivery: Delivery,
    ) -> io::Result<Finding> {
        let mut agent = agent.start(1, terms).await?;
        let rules_fault = |fault: arena_games::Fault| io::Error::other(*fault);
        agent.offer_look_ahead(&*terms.setup, 1).map_err(rules_fault)?;
        let (advice, asked) = (check.advice, (Instant::now(), TimeLeft::default()));
        let mut run = Self { agent, terms, advice, delivery, slowest: Duration::ZERO, asked };
        let fault = run.converse(&mut check).await.err();
        let process = run.agent.finish().await;
        run.agent.fault.take().map_or(Ok(()), |fault| Err(rules_fault(fault)))?;
        Ok(Finding {
            title: check.title.to_owned(),
            passed: fault.is_none(),
            fault,
            slowest: run.slowest,
            notes: run.agent.inbox.notices,
            interference: process.and_then(|process| process.interference().cloned()),
        })
    }

    async fn converse(&mut self, check: &mut ProtocolCheck) -> Result<(), Fault> {
        if let Some(exit) = self.agent.absent.take() {
            return match exit.status {
                Status::NoShow => fault(
                    exit.detail,
                    "read the port from the environment; the kits from `arena new` do",
                ),
                Status::BuildFailed => fault(
                    exit.detail,
                    "fix the first error that the build reports; the others often follow from it",
                ),
                _ => fault(
                    format!("before it connected, {}", exit.detail),
                    "run the agent by hand to see the whole error. It must connect to the host and port in ARENA_HOST and ARENA_PORT",
                ),
            };
        }
        let mut answer = None;
        for number in 0.. {
            let mut message = Vec::new();
            match (check.script)(number, answer, &mut message) {
                Ok(true) => {}
                Ok(false) => break,
                Err(Halt::Illegal(made)) => {
                    let what =
                        format!("it played {}, which was not a legal move", quote(made.as_bytes()));
                    return fault(what, "answer with one of the moves in the message's #L lines");
                }
                Err(Halt::Rules(found)) => {
                    self.agent.fault = Some(found);
                    return Ok(());
                }
            }
            self.expect_quiet(number).await?;
            self.deliver(&message, number).await?;
            if Message::new(&message).is_last() {
                break;
            }
            answer = Some(self.await_answer(number).await?);
        }
        self.expect_end().await
    }

    /// Waits up to `patience` for an answer. Returns whether there is one.
    async fn hears(&mut self, patience: Duration) -> Result<bool, Fault> {
        let end = Instant::now() + patience;
        let (asked, allowed) = self.asked;
        let time = || allowed.after(asked.elapsed());
        let heard = poll_fn(|cx| match self.agent.poll_answer(cx, &time) {
            Poll::Pending if self.agent.fault.is_some() => {
                Err(Exit::new(Status::Disconnected, "")).into()
            }
            // Questions can keep the runtime from looking at its timers.
            Poll::Pending if self.agent.inbox.takes_questions && Instant::now() > end => {
                Ok(false).into()
            }
            Poll::Pending => {
                self.agent.poll_failure(cx).map_or(Poll::Pending, |exit| Err(exit).into())
            }
            ready => ready.map_ok(|()| true),
        });
        match tokio::time::timeout(patience, heard).await {
            Ok(Err(exit)) => self.lost(exit).await,
            heard => Ok(matches!(heard, Ok(Ok(true)))),
        }
    }

    async fn lost<T>(&mut self, exit: Exit) -> Result<T, Fault> {
        let exit = self.agent.put_out(exit).await;
        fault(exit.detail, self.advice)
    }

    async fn expect_quiet(&mut self, number: usize) -> Result<(), Fault> {
        if self.delivery != Delivery::Watchful || !self.hears(Duration::from_millis(30)).await? {
            return Ok(());
        }
        let what = if number == 0 {
            "it answered before the first message"
        } else {
            "it sent two answers to one message"
        };
        fault(
            what,
            "send exactly one #T after each #E; extra answers are played in later turns, so the agent falls behind",
        )
    }

    async fn deliver(&mut self, lines: &[u8], number: usize) -> Result<(), Fault> {
        let mut message = lines.to_vec();
        if self.delivery == Delivery::Padded {
            if number == 0 {
                let first_end = message.iter().position(|&byte| byte == 0).unwrap_or(0);
                message.splice(first_end..first_end, *b" 7 later");
            }
            message.extend_from_slice(b"#Z 1 2 3\0#z\0");
        }
        message.extend_from_slice(b"#E\0");
        if self.delivery != Delivery::Split || Message::new(lines).is_last() {
            self.agent.send(|out| out.extend_from_slice(&message));
            return Ok(());
        }
        let (body, end) = message.split_at(message.len() - 2);
        for piece in body.chunks(3 + 4 * number) {
            self.agent.send(|out| out.extend_from_slice(piece));
            if self.hears(Duration::from_millis(2)).await? {
                return fault("it answered before the whole message had come", self.advice);
            }
        }
        self.agent.send(|out| out.extend_from_slice(end));
        Ok(())
    }

    async fn await_answer(&mut self, number: usize) -> Result<Answer, Fault> {
        let clock = &self.terms.clock;
        let first = clock.first_turn().map(|time| time.saturating_sub(self.agent.start_up));
        let allowed = if number == 0 { first } else { clock.turn() };
        let bank = allowed.map_or(Duration::ZERO, |_| Duration::from_millis(clock.bank_ms));
        // Each check starts it afresh, and only one invites it to use the long first turn.
        let told = TimeLeft {
            answer: if self.delivery == Delivery::Watchful {
                allowed
            } else {
                allowed.min(clock.turn())
            },
            each_turn: clock.turn(),
            bank: if number == 0 { bank } else { self.asked.1.after(self.asked.0.elapsed()).bank },
        };
        self.asked = (Instant::now(), told);
        let allowed = allowed.map_or(UNTIMED_WAIT, |time| time + bank);
        let (asked, overhead, mut doubted) = (Instant::now(), self.agent.overhead(), false);
        // What the arena itself takes meanwhile is not the agent's time, up to a bound.
        let time_taken = |agent: &SeatedAgent| {
            let refund = agent.overhead().saturating_sub(overhead).min(allowed * MOST_REFUNDS);
            asked.elapsed().saturating_sub(refund)
        };
        while !self.hears(Duration::from_millis(250)).await? {
            // Bytes that stay without a terminator for this long will not get one.
            let fragment = self.agent.inbox.unterminated();
            if let Some(problem) = fragment.as_ref().filter(|_| doubted) {
                return fault(&problem.cause, &problem.fix);
            }
            doubted = fragment.is_some();
            self.expect_no_hints()?;
            if time_taken(&self.agent) > allowed + OVERTIME {
                return self.silence(number, asked.elapsed());
            }
        }
        let took = time_taken(&self.agent);
        if took > allowed {
            let what = format!(
                "it is too slow: an answer took {} ms, and {} ms are allowed",
                took.as_millis(),
                allowed.as_millis()
            );
            return fault(
                what,
                "do less in each turn, or stop searching when the time is nearly up",
            );
        }
        if number > 0 {
            self.slowest = self.slowest.max(took);
        }
        self.expect_no_hints()?;
        self.read_answer()
    }

    fn read_answer(&mut self) -> Result<Answer, Fault> {
        let text = self.agent.inbox.peek().ok().flatten().unwrap_or_default().to_vec();
        self.agent.consume(None);
        let usual = match self.terms.setup.game().rules() {
            Some(_) => "send one of the moves in the message's #L lines, with its brackets",
            None => "send one of the actions in PROTOCOL.txt; letter case matters",
        };
        self.terms.setup.parse(&text).ok_or_else(|| Fault {
            fault: format!("it sent an unknown action: {}", quote(&[b"#T", &text[..]].concat())),
            fix: match other_game(self.terms.setup.game(), &text) {
                Some(advice) => format!("{advice}. If not, {usual}"),
                None => usual.to_owned(),
            },
        })
    }

    fn expect_no_hints(&mut self) -> Result<(), Fault> {
        match self.agent.inbox.hints.first() {
            Some(hint) => fault(
                format!("the server {}", hint.cause),
                format!("{}. Print anything else to standard output", hint.fix),
            ),
            None => Ok(()),
        }
    }

    fn silence<T>(&self, number: usize, waited: Duration) -> Result<T, Fault> {
        if let Some(problem) = self.agent.inbox.only_asks() {
            return fault(
                format!("in {} seconds {}", waited.as_secs(), problem.cause),
                problem.fix,
            );
        }
        let what = format!("no answer came in {} seconds", waited.as_secs());
        if self.delivery == Delivery::Watchful && number == 0 {
            let fix = "flush the socket after each answer, or it stays in a buffer. And read up to a NUL byte: \
                        the server sends no newline, so reading a line waits forever";
            return fault(format!("{what}: nothing was flushed, or it still waits for input"), fix);
        }
        fault(format!("{what}: it is stuck, or far too slow"), self.advice)
    }

    async fn expect_end(&mut self) -> Result<(), Fault> {
        let fix = "stop after the message with #G, or when a read returns no bytes";
        let ended = self.agent.close(self.terms.clock.time_to_exit()).await;
        let Some(process) = &mut self.agent.process else { return Ok(()) };
        match process.failure().map(Exit::from) {
            Some(exit) => fault(
                format!("at the end of the match, {}", end_because(process, exit).await.detail),
                fix,
            ),
            None if ended => Ok(()),
            None => fault("it did not stop at the end of the match", fix),
        }
    }
}
