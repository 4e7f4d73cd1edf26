pub const DEPTH: &str = include_str!("depth.txt");
