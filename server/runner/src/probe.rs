//! Finding out whether this system can confine programs, and what to do if it cannot.

use std::{fs, io, path::Path, time::Duration};

use arena_input::Problem;

use crate::{Confinement, Interference, Process, Program, Sandbox, program::Workspace};

impl Confinement {
    /// Runs a trivial program in this kind of confinement. If that fails, it says why and how to fix it.
    pub async fn probe(self) -> Result<(), Problem> {
        self.try_it().await.map_err(|error| {
            let read = |path: &str| Some(fs::read_to_string(path).ok()?.trim().to_owned());
            Problem::new(error.to_string(), self.fix(&read))
        })
    }

    async fn try_it(self) -> io::Result<()> {
        let dir = tempfile::tempdir()?;
        let sandbox = Sandbox { confinement: self, ..Sandbox::default() };
        let argv = ["/bin/sh", "-c", ": > file && chmod 600 file"].map(Into::into).into();
        let program =
            Program { workspace: Workspace::Scratch, ..Program::new(argv, dir.path().into()) };
        let program = program.confined(Some(sandbox.policy(dir.path(), &[], false)));
        let mut process = Process::start(&program.connecting_to("", 1024, 1024)).await?;
        let has_ended = process.wait(Duration::from_secs(30)).await;
        process.end().await;
        match (process.interference(), process.failure()) {
            (Some(Interference::Certain(reason)), _) => Err(io::Error::other(reason.clone())),
            (_, Some(failure)) => {
                Err(io::Error::other(format!("a test program failed: {failure}")))
            }
            _ if !has_ended => Err(io::Error::other("a test program did not end")),
            _ => Ok(()),
        }
    }

    /// The fix for the first known obstacle that the system's files show.
    fn fix(self, read: &dyn Fn(&str) -> Option<String>) -> String {
        let setting = |name: &str| read(&format!("/proc/sys/{}", name.replace('.', "/")));
        let set = |name: &str, value: &str| {
            format!(
                "as root, run `sysctl -w {name}={value}`, and put that setting in a file in /etc/sysctl.d to keep it"
            )
        };
        if !cfg!(target_os = "linux") {
            return "use Linux; on Windows, WSL2 is enough".to_owned();
        }
        if setting("kernel.yama.ptrace_scope").as_deref() == Some("3") {
            return "the arena must trace its agents: as root, set kernel.yama.ptrace_scope to 1 in /etc/sysctl.d, and restart the machine".to_owned();
        }
        let status = read("/proc/self/status").unwrap_or_default();
        if status.lines().any(|line| line.starts_with("TracerPid:") && !line.ends_with("\t0")) {
            return "run the arena without strace or a debugger, since it must trace its agents itself".to_owned();
        }
        let obstacles: &[(&str, &str, &str)] = match self {
            Self::Namespaces => &[
                ("kernel.apparmor_restrict_unprivileged_userns", "1", "0"),
                ("kernel.unprivileged_userns_clone", "0", "1"),
                ("user.max_user_namespaces", "0", "15000"),
                ("user.max_net_namespaces", "0", "15000"),
                ("user.max_mnt_namespaces", "0", "15000"),
                ("user.max_pid_namespaces", "0", "15000"),
            ],
            Self::Landlock => &[("kernel.yama.ptrace_scope", "2", "1")],
        };
        let found = obstacles.iter().find(|(name, bad, _)| setting(name).as_deref() == Some(bad));
        if let Some((name, _, good)) = found {
            return set(name, good);
        }
        let in_container =
            ["/.dockerenv", "/run/.containerenv"].iter().any(|path| read(path).is_some());
        match self {
            Self::Namespaces if in_container => "start the container with `--security-opt seccomp=unconfined --security-opt apparmor=unconfined --security-opt systempaths=unconfined`",
            Self::Namespaces => "use a system that lets ordinary users make user namespaces; a chroot, or a sandbox such as gVisor, may not",
            Self::Landlock if Path::new("/proc/self").exists() => "use Linux 6.2 or later, with `landlock` in the kernel's `lsm=` list; in a container, Docker 23 or later allows it",
            Self::Landlock => "mount /proc",
        }
        .to_owned()
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::{Confinement::*, *};

    #[test]
    fn each_known_obstacle_gets_its_own_fix() {
        let cases: [(Confinement, &str, &str, &str); 7] = [
            (Namespaces, "kernel/apparmor_restrict_unprivileged_userns", "1", "userns=0`"),
            (Namespaces, "kernel/unprivileged_userns_clone", "0", "userns_clone=1`"),
            (Namespaces, "user/max_net_namespaces", "0", "max_net_namespaces=15000"),
            (Namespaces, "/.dockerenv", "", "--security-opt"),
            (Namespaces, "yama/ptrace_scope", "3", "restart the machine"),
            (Landlock, "yama/ptrace_scope", "2", "ptrace_scope=1`"),
            (Landlock, "self/status", "TracerPid:\t12", "without strace"),
        ];
        for (confinement, file, content, expected) in cases {
            let fix = confinement.fix(&|path| path.ends_with(file).then(|| content.to_owned()));
            assert!(fix.contains(expected), "{file}: {fix}");
            assert!(!confinement.fix(&|_| None).contains(expected));
        }
    }
}
