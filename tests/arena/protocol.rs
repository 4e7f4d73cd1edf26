use std::net::Shutdown;

use crate::support::{Dir, Server, arena, assert_has, column};

#[test]
fn the_transcript_in_protocol_txt_is_what_the_server_does() {
    let manual = include_str!("../../PROTOCOL.txt");
    assert!(manual.is_ascii() && manual.lines().all(|line| line.len() <= 80));
    let marked = |mark| manual.lines().filter_map(move |line| line.trim_start().strip_prefix(mark));
    let dir = Dir::new();
    dir.write("example.toml", marked("toml| ").collect::<Vec<_>>().join("\n"));
    let server = Server::start_in(&dir, "--clients 2 --config example.toml");
    let (mut agent, idle) = (server.connect(), server.connect().play_aside("#T N|"));
    let (mut expected, mut messages) = (String::new(), 0);
    let (hunt, _) = manual.split_once("\n7. THE OTHER GAMES").unwrap();
    for line in hunt.lines().map(str::trim_start) {
        let quoted: String =
            line.split('"').skip(1).step_by(2).map(|text| format!("{text}|")).collect();
        if line.starts_with("> \"") {
            agent.send(&quoted);
        } else if line.starts_with("< \"") {
            expected += &quoted;
            if expected.ends_with("#E|") {
                assert_eq!(agent.message(), std::mem::take(&mut expected));
                messages += 1;
            }
        }
    }
    assert_eq!((agent.message().as_str(), messages), ("", idle.join().unwrap().len()));
}

#[test]
fn a_client_written_from_the_course_definition_plays_a_match() {
    let server = Server::start("--clients 2 --turns 300 --seed 7 --maze duel");
    let mut client = server.connect();
    let args = format!("agent explorer --seed 1 --port {}", server.port);
    let explorer = std::thread::spawn(move || arena(&args));
    // It knows nothing of #G, so it answers the last message too, and stops at the close.
    let mut messages = Vec::new();
    while let message = client.message()
        && !message.is_empty()
    {
        client.send(if message.contains("#Fx") { "#T r|" } else { "#T F|" }).send("#E|");
        messages.push(message);
    }
    assert_eq!(messages.len(), 301);
    assert!(messages[0].starts_with("#I 1 10 -5 2 300|#F"));
    assert_eq!(
        messages.iter().filter(|message| message.contains("#I") || message.contains("#G")).count(),
        2
    );
    explorer.join().unwrap().ok();
    let result = server.finish().json();
    let deaths = messages.iter().filter(|message| message.contains("#K 2 1|")).count() as i64;
    assert!(deaths > 0 && messages[300].ends_with(&format!("#G 2 {}|#E|", -5 * deaths)));
    assert_eq!(
        result["agents"][0].to_string(),
        format!(
            r#"{{"id":1,"name":"agent 1","rank":2,"score":{},"kills":0,"deaths":{deaths},"missed_turns":0,"status":"finished"}}"#,
            -5 * deaths
        )
    );
    assert_eq!(
        format!("{} {} {}", result["game"], result["seed"], result["turns"]),
        r#""hunt" "7" 300"#
    );
}

#[test]
fn every_tolerated_spelling_plays_the_same_match() {
    let messages = |answer| Server::start("--clients 1 --turns 9 --seed 3").connect().play(answer);
    let usual = messages("#T l|#E|");
    assert_ne!(usual, messages("#T L|#E|"));
    for answer in [
        "#Tl|",
        "#T l\n",
        "#T l\r\n#E\r\n",
        "|\n ; hm|\t#T \t l  more fields ; why|",
        "#Z 1|junk|#T l|",
    ] {
        assert_eq!(messages(answer), usual, "{answer:?}");
    }
}

#[test]
fn an_answer_that_names_no_action_does_nothing_and_is_told_so() {
    let server = Server::start("--clients 1 --turns 3");
    let mut client = server.connect();
    let first = client.message();
    let view = first.split_once('|').unwrap().1;
    assert_eq!(client.answer("#T f|"), view.replace("#E", "#f ?|#E"));
    assert_eq!(client.answer("#T N|"), view);
    server.wait_for("ignored \"#T f\"; it names no action");
}

#[test]
fn answers_sent_ahead_count_one_a_turn_even_after_a_half_close() {
    let in_step = Server::start("--clients 1 --turns 5000 --seed 3").connect().play("#T l|");
    let server = Server::start("--clients 1 --turns 5000 --seed 3");
    let mut client = server.connect();
    client.send(&"#T l|#E|".repeat(5000)).stream.shutdown(Shutdown::Write).unwrap();
    assert_eq!(client.play(""), in_step);
    assert_eq!(column(&server.finish().json(), "status"), "finished");
}

#[test]
fn a_message_larger_than_the_sockets_buffers_arrives_whole() {
    let dir = Dir::new();
    dir.write("vast.txt", format!("{}\n", ".".repeat(1024)).repeat(1024));
    let server = Server::start_in(
        &dir,
        "--clients 1 --turns 20 --maze vast.txt --set agent=[{inventory='M'}]",
    );
    let mut client = server.connect();
    client.send(&"#T U M|".repeat(20));
    let row = format!("#m{}|", " ".repeat(1024));
    assert!(client.play("")[1..].iter().all(|message| message.matches(&row).count() == 1024));
}

/// Left alone, each of these turns would wait 40 ms for a delayed acknowledgement, and miss.
#[cfg(all(target_os = "linux", not(portable)))]
#[test]
fn a_client_that_writes_in_pieces_with_nagle_on_does_not_stall() {
    let server =
        Server::start("--clients 1 --turns 400 --set clock.turn_ms=30 --set clock.max_missed=400");
    let mut client = server.connect();
    while !client.message().contains("#G ") {
        client.send("#T ").send("N").send("|").send("#E|");
    }
    drop(client);
    let missed: u32 = column(&server.finish().json(), "missed_turns").parse().unwrap();
    assert!(missed < 100, "{missed}");
}

#[test]
fn the_demo_is_a_real_fight_that_its_seed_fixes() {
    let demo = arena("demo --seed 5 --json");
    assert_has(&demo.err, &["listening on 127.0.0.1:", "(4 of 4)"]);
    let result = demo.json();
    assert_eq!(result, arena("demo --seed 5 --json").json());
    assert_eq!(column(&result, "status"), "finished finished finished finished");
    let explorers =
        result["agents"].as_array().unwrap().iter().filter(|agent| agent["name"] == "explorer");
    assert!(
        explorers.map(|agent| agent["kills"].as_u64().unwrap()).min().unwrap() >= 3,
        "{result}"
    );
    let seed = || arena("demo --turns 1 --json").json()["seed"].clone();
    assert_ne!(seed(), seed());
}

#[test]
fn the_most_clients_that_a_match_allows_all_finish() {
    let server = Server::start("--clients 256 --turns 10 --maze city");
    let mut clients: Vec<_> = (0..256).map(|_| server.connect()).collect();
    for (index, client) in clients.iter_mut().enumerate() {
        client.send(&"#T F|".repeat(10));
        assert!(client.message().starts_with(&format!("#I {} ", index + 1)));
    }
    assert_eq!(column(&server.finish().json(), "status"), ["finished"; 256].join(" "));
}
