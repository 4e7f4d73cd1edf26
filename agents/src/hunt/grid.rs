//! A value for every place, in a maze of unknown size.

use super::geometry::Place;

/// A rectangle that grows when a place outside it is set. Outside it, every value is the default.
#[derive(Clone, Debug, Default)]
pub(super) struct Grid<T> {
    corner: Place,
    width: i32,
    height: i32,
    values: Vec<T>,
}

impl<T: Copy + Default> Grid<T> {
    /// A number below [`area`](Self::area) that stands for a place until the grid next grows.
    pub fn index(&self, place: Place) -> Option<usize> {
        let (x, y) = (place.x - self.corner.x, place.y - self.corner.y);
        ((0..self.width).contains(&x) && (0..self.height).contains(&y))
            .then(|| (y * self.width + x) as usize)
    }

    pub fn area(&self) -> usize {
        self.values.len()
    }

    pub fn get(&self, place: Place) -> T {
        self.index(place).map_or_else(T::default, |index| self.values[index])
    }

    pub fn set(&mut self, place: Place, value: T) {
        if self.index(place).is_none() {
            self.grow_to(place);
        }
        if let Some(index) = self.index(place) {
            self.values[index] = value;
        }
    }

    /// Sets every value to the default.
    pub fn clear(&mut self) {
        self.values.fill(T::default());
    }

    pub fn iter(&self) -> impl Iterator<Item = (Place, T)> {
        let rows = self.values.chunks(self.width.max(1) as usize).zip(self.corner.y..);
        rows.flat_map(|(row, y)| {
            row.iter().zip(self.corner.x..).map(move |(&value, x)| (Place { x, y }, value))
        })
    }

    fn grow_to(&mut self, place: Place) {
        let extend = |start: i32, length: i32, wanted: i32| {
            let spare = 4 + length / 4;
            let first = if wanted < start { wanted - spare } else { start };
            (first, if wanted >= start + length { wanted + spare } else { start + length } - first)
        };
        let ((x, width), (y, height)) = (
            extend(self.corner.x, self.width, place.x),
            extend(self.corner.y, self.height, place.y),
        );
        let values = vec![T::default(); (width * height) as usize];
        let old = std::mem::replace(self, Self { corner: Place { x, y }, width, height, values });
        old.iter().for_each(|(place, value)| self.set(place, value));
    }
}
