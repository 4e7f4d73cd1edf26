//! An agent for snake, which answers at random. PROTOCOL.txt explains the lines.

use arena_client::{Client, Endpoint};

const ANSWERS: &[&str] = &["N", "E", "S", "W"];

fn main() -> Result<(), arena_client::Error> {
    let mut chance = arena_client::agent_seed();
    let mut client = Client::connect(&Endpoint::discover(), "")?;
    while let Some(message) = client.receive()? {
        // What you print here shows beside that turn in a replay.
        println!("{} lines received", message.lines().filter(|line| line.tag() != 'E').count());
        chance = chance.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        client.answer(ANSWERS[(chance >> 33) as usize % ANSWERS.len()])?;
    }
    Ok(())
}
