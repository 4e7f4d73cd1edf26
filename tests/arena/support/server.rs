use std::{
    io::{BufRead, BufReader, Read},
    process::{Child, Command, Stdio},
    sync::{Arc, Mutex},
    thread::{self, JoinHandle},
};

use super::{Client, Dir, Ran, command, wait_for};

/// The program running in the background. It is killed when this is dropped.
pub struct Server {
    pub child: Child,
    pub port: u16,
    log: Arc<Mutex<String>>,
    readers: Option<(JoinHandle<String>, JoinHandle<()>)>,
}

impl Server {
    /// `arena serve` on a free port.
    pub fn start(args: &str) -> Self {
        Self::listening(command(".".as_ref(), &format!("serve --port 0 --json {args}")))
    }

    pub fn start_in(dir: &Dir, args: &str) -> Self {
        Self::listening(command(dir.path(), &format!("serve --port 0 --json {args}")))
    }

    pub fn listening(command: Command) -> Self {
        let mut server = Self::spawn(command);
        let log = server.wait_for("listening on ");
        let line = log.lines().find(|line| line.starts_with("listening on ")).unwrap();
        server.port = line.rsplit(':').next().unwrap().parse().unwrap();
        server
    }

    pub fn spawn(mut command: Command) -> Self {
        let mut child = command
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let (mut stdout, stderr) = (child.stdout.take().unwrap(), child.stderr.take().unwrap());
        let log = Arc::new(Mutex::new(String::new()));
        let shared = Arc::clone(&log);
        let out = thread::spawn(move || {
            let mut text = String::new();
            stdout.read_to_string(&mut text).unwrap();
            text
        });
        let err = thread::spawn(move || {
            for line in BufReader::new(stderr).lines() {
                *shared.lock().unwrap() += &(line.unwrap() + "\n");
            }
        });
        Self { child, port: 0, log, readers: Some((out, err)) }
    }

    pub fn connect(&self) -> Client {
        Client::connect(("127.0.0.1", self.port))
    }

    #[track_caller]
    pub fn wait_for(&self, text: &str) -> String {
        wait_for(text, || self.log.lock().unwrap().clone())
    }

    #[cfg(unix)]
    pub fn signal(&self, name: &str) {
        let script = format!("kill -{name} {}", self.child.id());
        assert!(Command::new("sh").args(["-c", &script]).status().unwrap().success());
    }

    /// The most memory that it has held so far, in KiB, where the system says.
    pub fn peak_memory(&self) -> Option<u64> {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.child.id())).ok()?;
        status.split("VmHWM:").nth(1)?.split_whitespace().next()?.parse().ok()
    }

    pub fn finish(mut self) -> Ran {
        wait_for("Some", || format!("{:?}", self.child.try_wait().unwrap()));
        let (out, err) = self.readers.take().unwrap();
        err.join().unwrap();
        let code = self.child.wait().unwrap().code();
        Ran { code, out: out.join().unwrap(), err: self.log.lock().unwrap().clone() }
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
