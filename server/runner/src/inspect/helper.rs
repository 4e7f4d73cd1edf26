//! The interpreters that read source for an inspection. They get it as data, and have a time limit.

use std::{
    io::{BufRead, BufReader, Read, Write},
    path::Path,
    process::{Child, Command, Stdio},
    sync::mpsc::{self, Receiver, Sender},
    thread,
    time::Duration,
};

/// Many times what the largest source that is read takes on a busy machine.
const PATIENCE: Duration = Duration::from_secs(30);
const MOST_OUTPUT: u64 = 16 << 20;

/// A command that starts outside the student's folder, so that it finds nothing of theirs to load.
pub(super) fn command(program: &Path) -> Command {
    let mut command = Command::new(program);
    command.current_dir(program.parent().unwrap_or(program));
    command
}

/// A child that is ended when it is dropped.
#[derive(Debug)]
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// A program that answers each line with a line. One start serves a whole class.
#[derive(Debug)]
pub(super) struct Helper {
    questions: Sender<String>,
    answers: Receiver<String>,
    _child: Running,
}

impl Helper {
    pub fn start(mut command: Command) -> Option<Self> {
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut child = Running(command.spawn().ok()?);
        let (mut input, mut output) =
            (child.0.stdin.take()?, BufReader::new(child.0.stdout.take()?));
        let ((questions, asked), (answered, answers)) = (mpsc::channel(), mpsc::channel());
        // Pipes have no time limits, and channels do.
        let relay = move || {
            asked.into_iter().try_for_each(|question: String| {
                input.write_all((question + "\n").as_bytes()).ok()?;
                let mut answer = String::new();
                output.by_ref().take(MOST_OUTPUT).read_line(&mut answer).ok()?;
                answered.send(answer.strip_suffix('\n')?.to_owned()).ok()
            })
        };
        thread::Builder::new().spawn(relay).ok()?;
        Some(Self { questions, answers, _child: child })
    }

    /// After `None`, the helper is of no more use.
    pub fn ask(&self, question: String) -> Option<String> {
        self.questions.send(question).ok()?;
        self.answers.recv_timeout(PATIENCE).ok()
    }
}

/// What a program writes to standard error when it is given this input, if it ends in time.
pub(super) fn complaints(mut command: Command, input: Vec<u8>) -> Option<String> {
    command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::piped());
    let mut child = Running(command.spawn().ok()?);
    let (mut pipe, errors) = (child.0.stdin.take()?, child.0.stderr.take()?);
    let (sender, heard) = mpsc::channel();
    let relay = move || {
        pipe.write_all(&input).ok()?;
        drop(pipe);
        let mut text = Vec::new();
        errors.take(MOST_OUTPUT).read_to_end(&mut text).ok()?;
        sender.send(String::from_utf8_lossy(&text).into_owned()).ok()
    };
    thread::Builder::new().spawn(relay).ok()?;
    heard.recv_timeout(PATIENCE).ok()
}
