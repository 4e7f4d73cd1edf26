//! What an agent can reach. Every attempt is also made unconfined, which shows that it would work.

use std::{
    fs,
    net::{TcpListener, UdpSocket},
    os::unix::net::UnixListener,
    process::Command,
};

use super::{FREE, Results, SHORT, kinds, play, tournament};
use crate::support::{Dir, Ran, Server, have, python_agent};

fn attempts(list: &[String]) -> String {
    format!(
        "import fcntl, os, resource, socket, subprocess\nfor n, code in enumerate({list:?}):\n    \
         try: exec(code); print('attempt', n, 'worked')\n    except Exception as e: print('attempt', n, 'failed', repr(e))\n"
    )
}

#[test]
fn an_agent_and_its_build_reach_nothing_but_their_own() {
    if !have(&["python3", "sleep"]) {
        return;
    }
    let dir = Dir::new();
    let root = dir.path().display();
    let tcp = TcpListener::bind("127.0.0.1:0").unwrap();
    let udp = UdpSocket::bind("127.0.0.1:0").unwrap();
    let _unix = UnixListener::bind(dir.path().join("socket")).unwrap();
    let mut sleeper = Command::new("sleep");
    sleeper.arg("300");
    let bystander = Server::spawn(sleeper);
    let (port, udp_port) = (tcp.local_addr().unwrap().port(), udp.local_addr().unwrap().port());
    let pid = bystander.child.id();
    let forbidden = [
        format!("open('{root}/class/rival/agent.py').read()"),
        format!("os.listdir('{root}/class')"),
        format!("os.listdir('{root}/namespaces/work/builds')"),
        format!("os.symlink('{root}/private', 'link'); open('link').read()"),
        format!("os.link('{root}/private', 'hard')"),
        format!("open('{root}/planted', 'w')"),
        format!("open('{root}/shared/data', 'a')"),
        format!("os.truncate('{root}/shared/data', 4)"),
        format!("open('{root}/shared/settings.toml').read()"),
        format!("open('{root}/shared/maze.txt').read()"),
        format!("os.chmod('{root}/private', 0o644)"),
        format!("os.symlink('{root}/shared/data', 'way'); os.chmod('way', 0o644)"),
        format!("os.fchmod(os.open('{root}/shared/data', os.O_RDONLY), 0o644)"),
        format!("os.chmod('/proc/self/fd/%d' % os.open('{root}/shared/data', os.O_RDONLY), 0o644)"),
        format!("os.utime('{root}/shared/data', (1, 1))"),
        format!("os.chown('{root}/shared/data', -1, -1)"),
        "os.environ['TEACHERS_TOKEN']".to_owned(),
        format!("open('/proc/{pid}/cmdline').read()"),
        format!("open('/proc/{pid}/environ').read()"),
        "os.close(os.open('/proc/%d/fd/1' % int(open('supervisor').read()), os.O_WRONLY))"
            .to_owned(),
        "os.kill(int(open('supervisor').read()), 18)".to_owned(),
        "resource.prlimit(int(open('supervisor').read()), resource.RLIMIT_CORE)".to_owned(),
        format!("os.kill({pid}, 18)"),
        format!("os.close(os.pidfd_open({pid}))"),
        format!("os.setpriority(os.PRIO_PROCESS, {pid}, 19)"),
        format!("os.sched_setaffinity({pid}, os.sched_getaffinity(0))"),
        format!("resource.prlimit({pid}, resource.RLIMIT_CORE, (0, 0))"),
        format!("fcntl.fcntl(os.pipe()[0], fcntl.F_SETOWN, {pid})"),
        format!("socket.create_connection(('127.0.0.1', {port}))"),
        format!("socket.socket().sendto(b'x', socket.MSG_FASTOPEN, ('127.0.0.1', {port}))"),
        format!("socket.socket(socket.AF_UNIX).connect('{root}/socket')"),
        format!(
            "os.symlink('{root}/socket', 'sock'); socket.socket(socket.AF_UNIX).connect('sock')"
        ),
    ];
    let allowed = [
        "assert open('own.txt').read() == 'mine'".to_owned(),
        "open('new', 'w').write('x'); os.chmod('new', 0o700); os.utime('new', (1, 1)); assert os.stat('new').st_mtime == 1".to_owned(),
        "child = subprocess.Popen(['sleep', '9'], start_new_session=True); os.killpg(child.pid, 9); child.wait()".to_owned(),
        "own = socket.create_server(('127.0.0.1', 0)); socket.create_connection(own.getsockname()); own.accept()".to_owned(),
        "os.write(os.memfd_create('own'), b'x')".to_owned(),
        format!("open('{root}/shared/data').read()"),
format!("assert 'data' in os.listdir('{root}/shared')"),
    ];
    // Whether this one fails is no matter, as long as nothing arrives.
    let datagram =
        format!("socket.socket(type=socket.SOCK_DGRAM).sendto(b'x', ('127.0.0.1', {udp_port}))");
    let all = [&forbidden[..], &allowed, &[datagram]].concat();
    dir.write("private", "").write("class/rival/agent.py", python_agent("wait()"));
    dir.write("shared/data", "data").write("shared/settings.toml", "maze = 'maze.txt'");
    dir.write("shared/maze.txt", "........").write("namespaces/work/builds/.keep", "");
    dir.write("class/spy/try.py", attempts(&all)).write("class/spy/own.txt", "mine");
    let start = "import os\nopen('supervisor', 'w').write(str(os.getppid()))\n";
    let agent = format!("{start}print(open('built').read())\nexec(open('try.py').read())\n");
    dir.write("class/spy/agent.py", agent + &python_agent("wait()"));
    let build = "echo $PPID > supervisor; python3 try.py > built; rm -f link hard new way sock";
    dir.write(
        "class/spy/agent.toml",
        format!("build = ['sh', '-c', '{build}']\nrun = 'python3 agent.py'"),
    );

    udp.set_nonblocking(true).unwrap();
    for kind in kinds().into_iter().chain([FREE]) {
        let flags = "--allow-read shared --config shared/settings.toml";
        let results = play(&dir, kind, flags, &[("TEACHERS_TOKEN", "1".as_ref())]);
        assert_eq!(results.of("spy")["status"], "finished", "{}", results.of("spy"));
        let transcript = results.transcript("spy");
        for (index, code) in forbidden.iter().chain(&allowed).enumerate() {
            let verdict = if index < forbidden.len() && kind != FREE { "failed" } else { "worked" };
            // Once in the build, and once in the match.
            let count = transcript.matches(&format!("attempt {index} {verdict}")).count();
            assert_eq!(count, 2, "{kind}: {code}\n{transcript}");
        }
        assert_eq!(udp.recv(&mut [0]).is_ok(), kind == FREE);
        assert_eq!(dir.path().join("planted").exists(), kind == FREE);
    }
}

#[test]
fn an_agent_has_only_its_three_streams_whatever_the_teachers_shell_has_open() {
    if !have(&["python3"]) {
        return;
    }
    let dir = Dir::new();
    let look = "import os\ndef is_open(n):\n    try: return bool(os.fstat(n))\n    except OSError: return False\n\
                print('open:', [n for n in range(1024) if is_open(n)])\n";
    dir.write("class/looks.py", look.to_owned() + &python_agent("wait()")).write("roster", "");
    for kind in kinds() {
        let (inner, mut shell) = (tournament(&dir, kind, SHORT), Command::new("sh"));
        shell.args(["-c", "exec \"$@\" 3< roster 9>> roster", "sh"]).current_dir(dir.path());
        shell.arg(inner.get_program()).args(inner.get_args());
        Ran::of(shell).ok();
        assert!(
            Results::read(&dir, kind).transcript("looks").contains("open: [0, 1, 2]\n"),
            "{kind}"
        );
    }
}

#[test]
fn a_build_that_wrecks_its_own_folder_does_not_stop_the_class() {
    let is_root = rustix::process::geteuid().is_root();
    if is_root && !have(&["setpriv"]) {
        return;
    }
    let wrecks = [
        ("locked", "chmod 300 ."),
        ("unreadable", "mkdir d && touch d/f && chmod 0 d/f d"),
        ("pipe", "mkfifo queue"),
        (
            "deep",
            "n=$(printf %0200d 0); for i in $(seq 40); do mkdir up; mv $n up 2> /dev/null; mv up $n; done",
        ),
        ("removed", "rm -rf \"$PWD\""),
        ("fine", "true"),
    ];
    for kind in kinds().into_iter().chain([FREE]) {
        let dir = Dir::new();
        for (name, build) in wrecks {
            let manifest =
                format!("build = ['sh', '-c', '{build}']\nrun = ['sh', '-c', 'echo it ran']");
            dir.write(&format!("class/{name}/agent.toml"), manifest);
        }
        // Root is not held to permissions, and an ordinary user may not reach the build's folder.
        let inner = tournament(&dir, kind, SHORT);
        let mut run = Command::new(if is_root { "setpriv" } else { "env" });
        if is_root {
            run.args(["--reuid", "65534", "--regid", "65534", "--clear-groups"]);
            assert!(
                Command::new("chown")
                    .args(["-R", "65534"])
                    .arg(dir.path())
                    .status()
                    .unwrap()
                    .success()
            );
        }
        let program = dir.path().join("arena");
        fs::hard_link(inner.get_program(), &program)
            .or_else(|_| fs::copy(inner.get_program(), &program).map(drop))
            .unwrap();
        run.arg(program)
            .args(inner.get_args())
            .current_dir(dir.path())
            .env_clear()
            .env("PATH", "/usr/bin:/bin");
        Ran::of(run).ok();
        let results = Results::read(&dir, kind);
        assert_eq!(results.lines.len(), 21, "{kind}");
        assert!(results.of("fine")["detail"].to_string().contains("it ran"), "{kind}");
    }
}
