//! Reading a percept from the lines of a message.

use std::mem;

use super::{Blip, Cell, End, Enemy, Facing, Item, Kill, Map, Percept, Start, Trap};
use crate::{Line, Message};

impl Percept {
    /// Replaces this percept with the one in `message`, keeping only [`id`](Self::id).
    ///
    /// Unknown lines, malformed lines and extra fields are ignored.
    ///
    /// ```
    /// # use arena_client::{Message, hunt::Percept};
    /// # let mut percept = Percept::default();
    /// percept.read(Message::new(b"#I 2 10 -5 2 6\0#H 100\0#E\0"));
    /// percept.read(Message::new(b"#H 92\0#E\0"));
    /// assert_eq!((percept.id, percept.health, percept.start), (2, 92, None));
    /// ```
    pub fn read(&mut self, message: Message<'_>) {
        let mut spare_cells = self.map.take().map(|map| map.cells).unwrap_or_default();
        *self = Self {
            id: self.id,
            ahead: emptied(&mut self.ahead),
            kills: emptied(&mut self.kills),
            radar: emptied(&mut self.radar),
            ..Self::default()
        };
        for line in message.lines() {
            self.read_line(line, &mut spare_cells);
        }
    }

    /// Returns `None` if the line is malformed.
    fn read_line(&mut self, line: Line<'_>, spare_cells: &mut Vec<u8>) -> Option<()> {
        let cell = || line.body().first().map_or(Cell::Empty, |&byte| Cell::from_byte(byte));
        match line.tag() {
            'I' => {
                self.id = line.field(0)?;
                self.start = Some(Start {
                    kill_points: line.field(1).unwrap_or_default(),
                    death_points: line.field(2).unwrap_or_default(),
                    agents: line.field(3).unwrap_or_default(),
                    turns: line.field(4).unwrap_or_default(),
                });
            }
            'F' => {
                let to_wall = line.body().split_inclusive(|&byte| byte == b'x').next()?;
                self.ahead.extend(to_wall.iter().map(|&byte| Cell::from_byte(byte)));
            }
            'L' => self.left = cell(),
            'R' => self.right = cell(),
            'l' => self.ahead_left = cell(),
            'r' => self.ahead_right = cell(),
            'H' => self.health = line.field(0)?,
            'A' => self.armor = line.field(0)?,
            'f' => self.failed = line.field(0),
            'T' => self.trap = trap(line.field(0)?),
            'C' => self.confused = true,
            'K' => self.kills.push(Kill { killer: line.field(0)?, victim: line.field(1)? }),
            'P' => self.picked_up = Item::from_letter(line.field(0)?),
            'U' => self.used = Item::from_letter(line.field(0)?),
            'e' => self.enemy = enemy(line),
            'o' => {
                let (forward, left, id) = (line.field(0)?, line.field(1)?, line.field(2)?);
                self.radar.push(Blip { forward, left, id });
            }
            'M' => {
                let (width, height) = (line.field::<u16>(0)?.into(), line.field::<u16>(1)?.into());
                self.map = Some(Map { width, height, x: 0, y: 0, cells: emptied(spare_cells) });
            }
            'a' => {
                let map = self.map.as_mut()?;
                (map.x, map.y) = (line.field(0)?, line.field(1)?);
            }
            'm' => {
                let map = self.map.as_mut()?;
                let row_end = map.cells.len() + map.width as usize;
                map.cells.extend_from_slice(line.body());
                map.cells.resize(row_end, b' ');
            }
            'G' => self.end = Some(End { rank: line.field(0)?, score: line.field(1)? }),
            _ => {}
        }
        Some(())
    }
}

/// Takes a vector for its allocation.
fn emptied<T>(vector: &mut Vec<T>) -> Vec<T> {
    vector.clear();
    mem::take(vector)
}

fn trap(letter: char) -> Option<Trap> {
    match letter {
        'T' => Some(Trap::Teleport),
        'C' => Some(Trap::Confusion),
        _ => None,
    }
}

fn enemy(line: Line<'_>) -> Option<Enemy> {
    let facing = match line.field(3)? {
        'T' => Facing::Towards,
        'A' => Facing::Away,
        'L' => Facing::Left,
        'R' => Facing::Right,
        _ => return None,
    };
    Some(Enemy { id: line.field(0)?, health: line.field(1)?, armor: line.field(2)?, facing })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn read(lines: &str) -> Percept {
        let mut percept = Percept::default();
        percept.read(Message::new(lines.replace('|', "\0").as_bytes()));
        percept
    }

    #[test]
    fn comments_extra_fields_and_unknown_lines_are_ignored() {
        let plain = read("#F 1 x|#Lx|#H 90|#e 1 50 20 L|#E|");
        let noisy = read("; hi|#F 1 x  ; enemy|#Z 9|#Lx ;|#H\t 90 7|#e 1 50 20 L new|#E|");
        assert_eq!(plain, noisy);
        assert_eq!((plain.health, plain.ahead.len()), (90, 4));
    }

    #[test]
    fn only_the_id_outlives_its_message() {
        let mut percept = read("#I 12 10 -5 12 9|#C|#K 3 12|#M 1 1|#a 0 0|#m |#E|");
        assert!(percept.died());
        percept.read(Message::new(b"#E\0"));
        assert_eq!(percept, Percept { id: 12, ..Percept::default() });
    }

    proptest! {
        #[test]
        fn no_input_panics_the_reader(lines in "(#[IFLRlrHAfTCKPUeoMamGE][ 0-9xTa;é-]{0,14}\\|){0,12}") {
            let percept = read(&lines);
            if let Some(map) = percept.map {
                prop_assert_eq!(map.cell(-1, 0), Cell::Wall);
                map.cell(map.x, map.y);
            }
        }
    }
}
