use std::{
    io::{Read, Write},
    panic::{AssertUnwindSafe, catch_unwind},
    path::Path,
    sync::{Arc, Mutex},
    thread,
};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

use super::{PROGRAM, wait_for};

/// A program in an emulated terminal of 80 × 24. It is killed when this is dropped.
pub struct Pty {
    master: Box<dyn MasterPty>,
    keys: Box<dyn Write + Send>,
    child: Box<dyn Child + Send + Sync>,
    terminal: Arc<Mutex<vt100::Parser>>,
}

fn spawn(
    program: &Path,
    dir: &Path,
    args: &str,
    env: &[(&str, &str)],
) -> (Box<dyn MasterPty>, Box<dyn Child + Send + Sync>) {
    let pair = native_pty_system().openpty(PtySize::default()).unwrap();
    let mut command = CommandBuilder::new(program);
    command.args(args.split_whitespace());
    command.cwd(dir);
    command.env_remove("NO_COLOR");
    for (name, value) in [("TERM", "xterm-256color"), ("RUST_BACKTRACE", "0")].iter().chain(env) {
        command.env(name, value);
    }
    (pair.master, pair.slave.spawn_command(command).unwrap())
}

impl Pty {
    pub fn arena(dir: &Path, args: &str) -> Self {
        Self::start(PROGRAM.as_ref(), dir, args, &[])
    }

    /// Closes the terminal once the program has drawn `text`, and waits for the program to end.
    pub fn close_under(dir: &Path, args: &str, text: &'static str) {
        let (master, mut child) = spawn(PROGRAM.as_ref(), dir, args, &[]);
        let mut reader = master.try_clone_reader().unwrap();
        let drawn = thread::spawn(move || {
            let (mut terminal, mut chunk) = (vt100::Parser::new(24, 80, 0), [0; 8192]);
            while !terminal.screen().contents().contains(text) {
                let count = reader.read(&mut chunk).ok().filter(|&count| count > 0).unwrap();
                terminal.process(&chunk[..count]);
            }
        });
        let ended = catch_unwind(AssertUnwindSafe(|| {
            wait_for("true", || drawn.is_finished().to_string());
            drawn.join().unwrap();
            drop(master);
            wait_for("Some", || format!("{:?}", child.try_wait().unwrap()));
        }));
        assert!(ended.is_ok(), "{args} did not draw, or did not end: {:?}", child.kill());
    }

    pub fn start(program: &Path, dir: &Path, args: &str, env: &[(&str, &str)]) -> Self {
        let (master, child) = spawn(program, dir, args, env);
        let terminal = Arc::new(Mutex::new(vt100::Parser::new(24, 80, 0)));
        let (mut reader, shared) = (master.try_clone_reader().unwrap(), Arc::clone(&terminal));
        thread::spawn(move || {
            let mut chunk = [0; 8192];
            while let Ok(count @ 1..) = reader.read(&mut chunk) {
                shared.lock().unwrap().process(&chunk[..count]);
            }
        });
        Self { keys: master.take_writer().unwrap(), master, child, terminal }
    }

    pub fn screen(&self) -> vt100::Screen {
        self.terminal.lock().unwrap().screen().clone()
    }

    #[track_caller]
    pub fn shows(&self, text: &str) -> String {
        wait_for(text, || self.screen().contents())
    }

    pub fn press(&mut self, keys: &str) -> &mut Self {
        self.keys.write_all(keys.as_bytes()).unwrap();
        self
    }

    pub fn resize(&self, cols: u16, rows: u16) {
        self.terminal.lock().unwrap().screen_mut().set_size(rows, cols);
        self.master.resize(PtySize { rows, cols, ..PtySize::default() }).unwrap();
    }

    /// Waits for the program to end and to leave `text` on a restored screen. Returns its status.
    #[track_caller]
    pub fn ends_with(&mut self, text: &str) -> u32 {
        wait_for("Some", || format!("{:?}", self.child.try_wait().unwrap()));
        self.shows(text);
        wait_for("(false, false)", || {
            format!("{:?}", (self.screen().alternate_screen(), self.screen().hide_cursor()))
        });
        #[cfg(unix)]
        assert!(format!("{:?}", self.master.get_termios().unwrap().local_flags).contains("ICANON"));
        self.child.wait().unwrap().exit_code()
    }
}

impl Drop for Pty {
    fn drop(&mut self) {
        let _ = self.child.kill();
    }
}
