use std::collections::BTreeSet;

use arena_client::{Message, hunt::Percept};
use arena_games::{
    Match, Prompt, Seat, Source, Spec,
    frame::{Audience, Pos},
    hunt::{Glance, HuntSetup, World},
    settings::Settings,
};
use proptest::{collection::vec, prelude::*, sample::select};

use crate::scene::{Before, Scene, before};

const AGENTS: usize = 5;
const ACTIONS: &[&str] = &[
    "F", "F", "F", "L", "R", "l", "r", "S", "S", "S", "N", "UH", "UA", "Ua", "UV", "UM", "UR",
    "UT", "UC",
];

/// A crowded 5 × 4 maze. `cells` holds the agents' cells first, in order of ID.
#[derive(Clone, Debug)]
struct Brawl {
    ground: Vec<char>,
    cells: Vec<usize>,
    headings: Vec<char>,
    turns: Vec<Vec<&'static str>>,
    seed: u64,
}

fn brawls() -> impl Strategy<Value = Brawl> {
    let ground = vec(select("......xxHAaVMRTCtc".chars().collect::<Vec<_>>()), 20);
    let cells = Just((0..20).collect::<Vec<usize>>()).prop_shuffle();
    let headings = vec(select(vec!['^', '>', 'v', '<']), AGENTS);
    (ground, cells, headings, vec(vec(select(ACTIONS), AGENTS), 1..40), any::<u64>()).prop_map(
        |(ground, cells, headings, turns, seed)| Brawl { ground, cells, headings, turns, seed },
    )
}

impl Brawl {
    /// The start, with agent `order[i]` of the brawl under ID i + 1.
    fn before(&self, order: &[usize]) -> Before {
        let mut cells = self.ground.clone();
        for (index, &agent) in order.iter().enumerate() {
            cells[self.cells[agent]] = char::from(b'1' + index as u8);
        }
        let picture = cells.chunks(5).map(String::from_iter).collect::<Vec<_>>().join("/");
        let headings: String = order.iter().map(|&agent| self.headings[agent]).collect();
        let start = before(&picture, &headings)
            .rule("health = 30\narmor = 20\nhit_k = 3\nitem_respawn_turns = 4");
        (1..=AGENTS).fold(start, |start, id| start.agent(id, "inventory = 'TCMR'"))
    }

    /// The scene after each turn.
    fn each_turn<T>(&self, order: &[usize], look: impl Fn(&Scene) -> T) -> Vec<T> {
        let mut scene = self.before(order).seeded(self.seed);
        let mut seen = Vec::new();
        for turn in &self.turns {
            scene =
                scene.then(&order.iter().map(|&agent| turn[agent]).collect::<Vec<_>>().join(" "));
            seen.push(look(&scene));
        }
        seen
    }
}

const IN_ORDER: [usize; AGENTS] = [0, 1, 2, 3, 4];

proptest! {
    #[test]
    fn every_agent_has_a_floor_cell_to_itself(brawl in brawls()) {
        for field in brawl.each_turn(&IN_ORDER, |scene| scene.field()) {
            let floor = field.tokens.iter().map(|t| t.at).filter(|&at| !field.terrain.is_wall(at));
            prop_assert_eq!(floor.collect::<BTreeSet<Pos>>().len(), AGENTS);
        }
    }

    #[test]
    fn renumbering_the_agents_changes_nothing(brawl in brawls(), order in Just(IN_ORDER).prop_shuffle()) {
        let fates = |order: [usize; AGENTS]| brawl.each_turn(&order, |scene| {
            let field = scene.field();
            let fate = |agent| {
                let index = order.iter().position(|&a| a == agent).unwrap();
                let token = field.tokens[index];
                let events = scene.told(index + 1, "fTCPU");
                (token.at, token.heading, scene.game.frame(None).vitals[index].clone(), field.sights[index].clone(), scene.score(index + 1), events)
            };
            (IN_ORDER.map(fate), field.things.iter().map(|t| (t.at, t.kind)).collect::<Vec<_>>())
        });
        prop_assert_eq!(fates(order), fates(IN_ORDER));
    }

    /// Whatever is changed outside an agent's sight, it gets the same bytes.
    #[test]
    fn a_percept_reveals_nothing_hidden(brawl in brawls(), other in brawls()) {
        let first = Prompt { first: true, refused: None };
        let real = brawl.before(&IN_ORDER).seeded(brawl.seed);
        let field = real.field();
        let in_sight = |cell: usize| field.sights[0].cells.contains(&Pos { x: cell as i32 % 5, y: cell as i32 / 5 });
        let mut changed = brawl.clone();
        for cell in 0..20 {
            let hidden_trap = |symbol| ".tc".contains(symbol);
            if !in_sight(cell) || hidden_trap(brawl.ground[cell]) && hidden_trap(other.ground[cell]) {
                changed.ground[cell] = other.ground[cell];
            }
        }
        let mut hiding_places = other.cells.iter().filter(|&&cell| !in_sight(cell));
        for agent in (1..AGENTS).filter(|&agent| !in_sight(brawl.cells[agent])) {
            changed.cells[agent] = *hiding_places.next().unwrap();
            changed.headings[agent] = other.headings[agent];
        }
        let fake = changed.before(&IN_ORDER).agent(2, "ammo = 3").seeded(other.seed);
        prop_assert_eq!(fake.prompted(1, first), real.prompted(1, first));
    }

    #[test]
    fn nobody_is_shown_a_trap_that_is_not_its_own(brawl in brawls()) {
        let counts = brawl.each_turn(&IN_ORDER, |scene| Seat::all(AGENTS).map(|seat| {
            let own = scene.field().things.iter().filter(|t| t.audience == Audience::Only(seat)).count();
            let traps = |tags| scene.told(seat.index() + 1, tags).matches(['t', 'c']).count();
            (traps("FLRlr").max(traps("m")), own)
        }).collect::<Vec<_>>());
        prop_assert!(counts.concat().iter().all(|(shown, own)| shown <= own));
    }

    #[test]
    fn a_glance_holds_all_of_its_percept(seed: u64, turns in vec(vec(select(ACTIONS), 3), 1..80)) {
        let settings = Settings::parse(&Source::decode("", b"[rules]\nhealth = 9\narmor = 0\nmap_turns = 3\nradar_turns = 3")).unwrap();
        let maze = Some(Source::decode("", b"TC.x.c.TCxMRa...\n....T.C..t..TC..\nCT.x..x.T.C....."));
        let setup = HuntSetup::new(Spec { turns: 99, maze, settings: settings.root() }).unwrap();
        let mut world = World::new(&setup, 3, seed);
        for turn in turns {
            let parse = |action: &&str| arena_games::Setup::parse(&setup, action.as_bytes());
            world.step(&turn.iter().map(parse).collect::<Vec<_>>()).unwrap();
            for seat in Seat::all(3) {
                let mut whole = Percept::default();
                world.perceive(seat, false, &mut whole);
                if let Some(glance) = world.glance(seat) {
                    let mut ahead: Vec<u8> = whole.ahead.iter().copied().map(Glance::code).collect();
                    ahead.resize(Glance::AHEAD, 0);
                    let sides = [whole.left, whole.right, whole.ahead_left, whole.ahead_right];
                    prop_assert_eq!((&glance.ahead[..], glance.sides), (&ahead[..], sides.map(Glance::code)));
                    prop_assert_eq!((glance.health, glance.armor), (whole.health, whole.armor));
                    prop_assert_eq!((glance.failed, glance.confused), (whole.failed.is_some(), whole.confused));
                    prop_assert_eq!((whole.trap, whole.picked_up, whole.used), (None, None, None));
                    prop_assert_eq!(glance.enemy, whole.enemy.zip(whole.enemy_distance().map(|it| it as u32)));
                    prop_assert!(whole.kills.is_empty() && whole.radar.is_empty() && whole.map.is_none());
                } else {
                    world.mark_told(seat);
                }
                world.perceive(seat, false, &mut whole);
                prop_assert_eq!(whole.failed, None);
            }
        }
    }

    #[test]
    fn the_sdk_reads_back_exactly_what_the_server_means(seed: u64, turns in vec(vec(select(ACTIONS), 11), 1..30)) {
        let settings = Settings::parse(&Source::decode("", b"[rules]\nhealth = 9\narmor = 0")).unwrap();
        let maze = Some(Source::decode("", b"MRTC.t.\n.x.MR.c\nMR.TC.H"));
        let setup = HuntSetup::new(Spec { turns: 99, maze, settings: settings.root() }).unwrap();
        let mut world = World::new(&setup, 11, seed);
        for turn in turns {
            let parse = |action: &&str| arena_games::Setup::parse(&setup, action.as_bytes());
            world.step(&turn.iter().map(parse).collect::<Vec<_>>()).unwrap();
            for seat in Seat::all(11) {
                let (mut meant, mut read, mut bytes) = (Percept::default(), Percept::default(), vec![]);
                world.perceive(seat, true, &mut meant);
                world.write_percept(seat, Prompt { first: true, refused: None }, &mut bytes);
                read.read(Message::new(&bytes));
                prop_assert_eq!(read, meant);
                world.mark_told(seat);
            }
        }
    }
}
