use std::{env, fs, process, thread};

mod wire;

fn main() -> std::io::Result<()> {
    let square = thread::spawn(|| 3 * 3).join().unwrap();
    let said = process::Command::new("echo").arg("child").output()?.stdout;
    let copy = env::temp_dir().join(format!("agent-{}", process::id()));
    fs::copy("games.txt", &copy)?;
    fs::remove_file(copy)?;
    let is_there = env::current_exe()?.exists();
    println!("shows: {square} {} {is_there}", String::from_utf8_lossy(&said).trim());
    wire::play();
    Ok(())
}
