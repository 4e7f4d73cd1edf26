//! Waiting for an agent's answer, and replying to its questions meanwhile.

use std::task::{Context, Poll};

use arena_client::{Line, codec::MAX_LINE};

use super::{Link, SeatedAgent, Trouble};
use crate::{
    Exit, Status,
    clock::TimeLeft,
    inbox::{Inbox, LineTooLong, Question},
};

impl SeatedAgent {
    /// Ready once the inbox holds an answer, and the message that it answers has gone out.
    /// Reads at most one chunk a call. `time` is called if the agent asks for it.
    pub(crate) fn poll_answer(
        &mut self,
        cx: &mut Context<'_>,
        time: &dyn Fn() -> TimeLeft,
    ) -> Poll<Result<(), Exit>> {
        if let Some(process) = &mut self.process {
            process.poll_output(cx);
        }
        let polled = self.poll_link(cx, time);
        // A report is sent before the answer or the closing that goes with it.
        match self
            .reports
            .as_ref()
            .filter(|_| polled.is_ready())
            .and_then(|reports| reports.try_recv().ok())
        {
            Some(Trouble::Rules(fault)) => self.fault = Some(fault),
            Some(Trouble::Late) => self.is_late = true,
            Some(Trouble::Out(exit)) => return Poll::Ready(Err(exit)),
            None => {}
        }
        polled
    }

    fn poll_link(
        &mut self,
        cx: &mut Context<'_>,
        time: &dyn Fn() -> TimeLeft,
    ) -> Poll<Result<(), Exit>> {
        let mut has_answer = has_answer(&mut self.inbox)?;
        let Link::Remote(connection) = &mut self.link else {
            return Poll::Ready(if has_answer { Ok(()) } else { Err(self.hung_up()) });
        };
        let flushed = connection.poll_flush(cx).is_ready();
        if let Some(question) = self.inbox.question.take_if(|_| flushed) {
            if let (Question::LookAhead(line), Some(look_ahead)) = (question, &mut self.look_ahead)
            {
                let text = Line::parse(&line).map(Line::body).unwrap_or_default();
                match look_ahead.reply(text, &mut connection.outbox) {
                    Ok(unanswered) => {
                        unanswered.iter().for_each(|it| self.inbox.note_unanswered(&line, it))
                    }
                    Err(fault) => self.fault = Some(fault),
                }
            } else {
                time().write(&mut connection.outbox);
            }
            // One question at a time, so that its clock and the other seats are looked at in between.
            let _ = connection.poll_flush(cx);
            cx.waker().wake_by_ref();
            return Poll::Pending;
        }
        if self.inbox.question.is_some() {
            return Poll::Pending;
        }
        if !has_answer && !connection.ended {
            std::task::ready!(connection.poll_read(cx, &mut self.inbox.buffer));
            has_answer = self::has_answer(&mut self.inbox)?;
            if !has_answer && !connection.ended {
                if self.inbox.question.is_none() {
                    connection.acknowledge();
                }
                cx.waker().wake_by_ref();
                return Poll::Pending;
            }
        }
        match (has_answer, flushed) {
            (true, true) => Poll::Ready(Ok(())),
            (true, false) => Poll::Pending,
            (false, _) => Poll::Ready(Err(self.hung_up())),
        }
    }

    /// How its process failed, if it has. A child may keep the connection open after that.
    pub(crate) fn poll_failure(&mut self, cx: &mut Context<'_>) -> Option<Exit> {
        let process = self.process.as_mut()?;
        process.poll_reports(cx);
        process.failure().map(Exit::from)
    }

    /// Takes in whatever has really arrived by now.
    pub(crate) fn catch_up(&mut self) {
        if let (Link::Remote(connection), Ok(None)) = (&mut self.link, self.inbox.peek())
            && self.inbox.question.is_none()
        {
            connection.read_now(&mut self.inbox.buffer);
        }
    }

    /// Whether it has answered a message that it has left no room to deliver.
    pub(crate) fn is_deaf(&mut self) -> bool {
        matches!((&self.link, self.inbox.peek()), (Link::Remote(c), Ok(Some(_))) if !c.outbox.is_empty())
    }

    /// Explains a silence.
    pub(crate) fn silence(&mut self) -> String {
        if let Some(problem) = self.inbox.only_asks() {
            return problem.to_string();
        }
        if self.is_deaf() {
            return "it sends answers but does not read its messages".to_owned();
        }
        let nothing = || {
            "no answer came: it may be slow or stuck, or may not have flushed its socket".to_owned()
        };
        self.inbox.unterminated().map_or_else(nothing, |problem| problem.to_string())
    }

    fn hung_up(&self) -> Exit {
        let rest = self.inbox.unterminated().map(|rest| format!("; {rest}"));
        Exit::new(
            Status::Disconnected,
            format!("it closed the connection{}", rest.unwrap_or_default()),
        )
    }
}

fn has_answer(inbox: &mut Inbox) -> Result<bool, Exit> {
    inbox.peek().map(|answer| answer.is_some()).map_err(|LineTooLong| {
        let detail = format!(
            "it sent a line of over {MAX_LINE} bytes; end each line with a NUL byte or a newline"
        );
        Exit::new(Status::OverLimit, detail)
    })
}
