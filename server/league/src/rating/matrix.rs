//! The little linear algebra that ratings need. A general library took a quarter of the time of a
//! first build.

use std::ops::{Index, IndexMut};

/// A square matrix.
#[derive(Clone, Debug)]
pub(super) struct Matrix {
    rows: Vec<Vec<f64>>,
}

impl Index<(usize, usize)> for Matrix {
    type Output = f64;

    fn index(&self, (row, column): (usize, usize)) -> &f64 {
        &self.rows[row][column]
    }
}

impl IndexMut<(usize, usize)> for Matrix {
    fn index_mut(&mut self, (row, column): (usize, usize)) -> &mut f64 {
        &mut self.rows[row][column]
    }
}

fn dot(one: &[f64], other: &[f64]) -> f64 {
    one.iter().zip(other).map(|(a, b)| a * b).sum()
}

/// Adds a multiple of `row` to `sum`.
fn add_multiple(sum: &mut [f64], factor: f64, row: &[f64]) {
    for (total, value) in sum.iter_mut().zip(row) {
        *total += factor * value;
    }
}

impl Matrix {
    /// A matrix with `value` on its diagonal, and 0 elsewhere.
    pub fn diagonal(size: usize, value: f64) -> Self {
        let mut rows = vec![vec![0.0; size]; size];
        for (index, row) in rows.iter_mut().enumerate() {
            row[index] = value;
        }
        Self { rows }
    }

    pub fn times(&self, other: &Self) -> Self {
        let mut product = Self::diagonal(self.rows.len(), 0.0);
        for (sum, own) in product.rows.iter_mut().zip(&self.rows) {
            for (&factor, row) in own.iter().zip(&other.rows) {
                add_multiple(sum, factor, row);
            }
        }
        product
    }

    /// Adds a number to every element.
    pub fn plus(mut self, number: f64) -> Self {
        self.rows.iter_mut().flatten().for_each(|value| *value += number);
        self
    }

    /// The matrix must be symmetric and positive definite.
    pub fn cholesky(&self) -> Cholesky {
        let mut lower: Vec<Vec<f64>> = Vec::new();
        for (index, given) in self.rows.iter().enumerate() {
            let mut row = Vec::with_capacity(index + 1);
            for (column, above) in lower.iter().enumerate() {
                row.push((given[column] - dot(&row, above)) / above[column]);
            }
            row.push((given[index] - dot(&row, &row)).sqrt());
            lower.push(row);
        }
        Cholesky { lower }
    }
}

/// A matrix as the product of a lower triangle and its transpose.
pub(super) struct Cholesky {
    /// Each row, up to the diagonal.
    lower: Vec<Vec<f64>>,
}

impl Cholesky {
    /// The vector that the matrix turns into `target`.
    pub fn solve(&self, target: &[f64]) -> Vec<f64> {
        let mut solution = Vec::with_capacity(target.len());
        for (index, row) in self.lower.iter().enumerate() {
            solution.push((target[index] - dot(&solution, row)) / row[index]);
        }
        for (index, row) in self.lower.iter().enumerate().rev() {
            let value = solution[index] / row[index];
            solution[index] = value;
            add_multiple(&mut solution[..index], -value, row);
        }
        solution
    }

    pub fn inverse(&self) -> Matrix {
        let identity = Matrix::diagonal(self.lower.len(), 1.0);
        Matrix { rows: identity.rows.iter().map(|unit| self.solve(unit)).collect() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_matrix_times_its_inverse_is_the_identity() {
        let rows = vec![vec![4.0, 2.0, -2.0], vec![2.0, 10.0, 5.0], vec![-2.0, 5.0, 21.0]];
        let matrix = Matrix { rows };
        assert_eq!(matrix.cholesky().lower, [&[2.0][..], &[1.0, 3.0], &[-1.0, 2.0, 4.0]]);
        let product = matrix.times(&matrix.cholesky().inverse());
        let identity = Matrix::diagonal(3, 1.0);
        for (found, wanted) in product.rows.concat().iter().zip(identity.rows.concat()) {
            assert!((found - wanted).abs() < 1e-12);
        }
    }
}
