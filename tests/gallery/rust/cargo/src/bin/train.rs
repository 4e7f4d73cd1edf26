fn main() {
    println!("{}", bot::DEPTH);
}
