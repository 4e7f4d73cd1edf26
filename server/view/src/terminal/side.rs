//! The panel beside the board.

use arena_games::frame::Frame;
use arena_host::Standing;
use ratatui::{layout::Rect, text::Line};

use super::{belief, feed, inspector, layout::heading, scoreboard, viewer::Viewer};
use crate::sketch::{Sketch, answered_position};

/// The rows that the scoreboard leaves for the feed, with its heading.
const LEAST_FEED: usize = 4;

impl Viewer {
    /// `frame` is a spectator's, and `sketch` is the followed agent's.
    pub fn side(
        &mut self,
        frame: &Frame,
        hides_scores: bool,
        ranked: &[Standing],
        sketch: Option<&Sketch>,
        area: Rect,
    ) -> Vec<Line<'static>> {
        let (width, height) = (usize::from(area.width).saturating_sub(1), usize::from(area.height));
        let beliefs = self.beliefs(frame, sketch, area);
        let inspected =
            ranked.iter().find(|standing| self.inspecting && Some(standing.id) == self.followed);
        let Some(standing) = inspected else {
            let room = height.saturating_sub(beliefs.len().min(height / 3) + LEAST_FEED).max(1);
            let mut lines = scoreboard::lines(self, frame, hides_scores, ranked, width, room);
            let room = height.saturating_sub(lines.len() + LEAST_FEED / 2);
            lines.extend(self.cut(beliefs, room));
            lines.push(heading("feed", area.width, self.theme));
            lines.extend(feed::lines(self, width, height.saturating_sub(lines.len())));
            return lines;
        };
        let mut lines =
            scoreboard::lines(self, frame, hides_scores, std::slice::from_ref(standing), width, 0);
        lines.extend(self.cut(beliefs, height / 5));
        lines.push(heading("< in  | printed  > out", area.width, self.theme));
        let exchange = inspector::lines(&self.playback.exchange(standing.id), self.theme, width);
        let room = height.saturating_sub(lines.len());
        self.inspector_scroll = self.inspector_scroll.min(exchange.len().saturating_sub(room));
        let rest = exchange.into_iter().skip(self.inspector_scroll).collect();
        lines.extend(self.cut(rest, room));
        lines
    }

    fn beliefs(&self, frame: &Frame, sketch: Option<&Sketch>, area: Rect) -> Vec<Line<'static>> {
        let Some(seat) = self.followed else { return Vec::from_iter(belief::hint(self)) };
        if !self.playback.draws(seat) {
            return Vec::new();
        }
        let is_earlier = answered_position(&self.playback) < self.playback.position();
        let which = if is_earlier { "its last" } else { "its" };
        let title =
            format!("{which} drawing (b {})", if self.shows_drawing { "hides" } else { "shows" });
        let (width, lists_labels) = (usize::from(area.width), frame.field().is_none());
        let mut lines = vec![heading(&title, area.width, self.theme)];
        lines.extend(belief::lines(self, seat, sketch, lists_labels, width.saturating_sub(1)));
        lines
    }

    /// At most `room` lines, of which the last tells of any others.
    fn cut(&self, mut lines: Vec<Line<'static>>, room: usize) -> Vec<Line<'static>> {
        let hidden = lines.len().saturating_sub(room);
        lines.truncate(room);
        if let Some(last) = lines.last_mut().filter(|_| hidden > 0) {
            *last = self.theme.faint(format!(" ↓ {} more lines", hidden + 1)).into();
        }
        lines
    }
}
