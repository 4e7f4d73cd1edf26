use crate::support::{Client, Dir, Ran, Server, arena, assert_has, column, command};

#[test]
fn ids_follow_the_order_of_connection_and_leaving_frees_the_seat() {
    let server = Server::start("--clients 3 --turns 1");
    let (quitter, mut ada) = (server.connect(), server.connect());
    ada.send("#N ada|");
    server.wait_for("(2 of 3)");
    drop(quitter);
    server.wait_for("seat is free again");
    let (mut bob, mut cy) = (server.connect(), server.connect());
    bob.send("#N bob|");
    assert!(cy.message().starts_with("#I 3 "));
    cy.send("#N cy|#T N|");
    for client in [ada.play_aside("#T N|"), bob.play_aside("#T N|")] {
        client.join().unwrap();
    }
    assert_eq!(column(&server.finish().json(), "name"), "ada bob cy");
}

#[test]
fn a_script_that_tests_the_port_does_not_start_the_match() {
    let server = Server::start("--clients 1 --turns 2");
    drop(server.connect());
    server.wait_for("seat is free again");
    assert_eq!(server.connect().play("#T N|").len(), 3);
}

#[test]
fn a_latecomer_is_told_why_and_closed_without_a_reset() {
    let server = Server::start("--clients 1 --turns 1");
    let mut seated = server.connect();
    seated.message();
    let mut late = server.connect();
    assert_has(&late.answer("#N late|#T F|"), &["#X every seat is taken", "|#E|"]);
    assert_eq!(late.message(), "");
    arena(&format!("agent idle --port {}", server.port)).fails(1, &["every seat is taken"]);
    assert_has(&seated.answer("#T N|"), &["#G 1 0"]);
}

#[test]
fn a_port_in_use_says_what_to_do_and_a_restart_rebinds_at_once() {
    let server = Server::start("--clients 1 --turns 1");
    let again = format!("serve --clients 1 --turns 1 --port {}", server.port);
    arena(&again).fails(1, &["already in use", "--port"]);
    server.connect().play("#T N|");
    server.finish().ok();
    assert_eq!(Server::listening(command(".".as_ref(), &again)).connect().play("#T N|").len(), 2);
}

#[test]
fn by_default_it_answers_on_both_loopbacks_and_nowhere_else() {
    let server = Server::start("--clients 1 --turns 1");
    server.wait_for("listening on 127.0.0.1:");
    // A server that listened on every address would hold this one too.
    #[cfg(target_os = "linux")]
    assert!(std::net::TcpListener::bind(("127.0.0.2", server.port)).is_ok());
    if std::net::TcpListener::bind("[::1]:0").is_ok() {
        assert_eq!(Client::connect(("::1", server.port)).play("#T N|").len(), 2);
    }
}

#[test]
fn with_a_password_only_those_who_send_it_hold_a_seat() {
    let dir = Dir::new();
    let server = Server::start_in(&dir, "--clients 2 --turns 2 --password s3cret --replay r");
    let mut silent: Vec<_> = (0..5).map(|_| server.connect()).collect();
    assert_has(&server.connect().answer("#W s3cre|#W s3cret|"), &["#X the password is wrong"]);
    assert_has(&server.connect().answer("#T F|"), &["#X this server needs a password"]);
    let mut by_hand = server.connect();
    by_hand.send("#N hand|#W s3cret|");
    server.wait_for("(1 of 2)");
    let by_hand = by_hand.play_aside("#T N|");
    let mut agent = command(dir.path(), &format!("agent idle --port {}", server.port));
    agent.env("ARENA_PASSWORD", "s3cret");
    Ran::of(agent).ok();
    by_hand.join().unwrap();
    assert_has(&silent[0].message(), &["#X "]);
    let ran = server.finish();
    assert_eq!(column(&ran.json(), "name"), "hand idle");
    assert!(!(dir.read("r") + &ran.err).contains("s3cre"));
}

#[test]
fn a_client_that_never_sends_the_password_is_turned_away() {
    let server = Server::start("--clients 1 --password word");
    assert_has(&server.connect().message(), &["#X this server needs a password"]);
}

#[test]
fn an_agent_finds_the_port_in_the_configuration() {
    let (server, dir) = (Server::start("--clients 1 --turns 3"), Dir::new());
    dir.write("c.toml", format!("[network]\nport = {}", server.port))
        .run("agent random --config c.toml --name Zoë")
        .ok();
    assert_eq!(column(&server.finish().json(), "name"), "Zoë");
}
