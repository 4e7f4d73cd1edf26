mod wire;

fn main() {
    let width = std::fs::read_to_string("data/width.txt").unwrap();
    std::fs::write("data/games.txt", "1").unwrap();
    println!("shows: {} {}", bot::DEPTH.trim(), width.trim());
    wire::play();
}
