//! The active hinges, one for each variable, and the inverse of the matrix of their normals.

use crate::error::Result;
use crate::kernels::{Kernels, padded};
use crate::memory;

/// What a slot of the basis holds in place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Hinge {
    /// Nothing that the problem has. Its edge may be followed either way at no cost.
    Loose,
    Bound(usize),
    Row(usize),
    Scenario(usize),
}

pub struct Basis {
    kernels: Kernels,
    pub slots: Vec<Hinge>,
    /// A row for each variable and a column for each slot. A column is that slot's *edge*: the change in
    /// the variables that moves its hinge by 1, and no other.
    inverse: Vec<f64>,
    pub stride: usize,
    /// Pivots since the inverse was built.
    pub age: usize,
}

impl Basis {
    pub fn new(kernels: Kernels) -> Self {
        Self { kernels, slots: Vec::new(), inverse: Vec::new(), stride: 0, age: 0 }
    }

    /// Gives each of these many variables a loose slot of its own.
    pub fn reset(&mut self, size: usize) -> Result<()> {
        (self.stride, self.age) = (padded(size + 1), 0);
        self.slots.clear();
        self.inverse.clear();
        memory::grow(&mut self.slots, size, Hinge::Loose)?;
        memory::grow(&mut self.inverse, memory::area(size, self.stride)?, 0.0)?;
        self.inverse.iter_mut().step_by(self.stride + 1).for_each(|entry| *entry = 1.0);
        Ok(())
    }

    pub fn copy_from(&mut self, other: &Self) -> Result<()> {
        (self.stride, self.age) = (other.stride, other.age);
        memory::assign(&mut self.slots, &other.slots)?;
        memory::assign(&mut self.inverse, &other.inverse)
    }

    pub fn size(&self) -> usize {
        self.slots.len()
    }

    /// How fast a variable changes along each edge.
    pub fn row(&self, variable: usize) -> &[f64] {
        &self.inverse[variable * self.stride..][..self.stride]
    }

    /// The same for normal·(the variables).
    pub fn rates(&self, normal: &[f64], rates: &mut [f64]) {
        let rates = &mut rates[..self.stride];
        rates.fill(0.0);
        self.kernels.combine(rates, &normal[..self.size()], &self.inverse, self.stride);
    }

    pub fn edge(&self, slot: usize, edge: &mut [f64]) {
        let entries = edge[..self.size()].iter_mut().enumerate();
        entries.for_each(|(row, entry)| *entry = self.inverse[row * self.stride + slot]);
    }

    pub fn squared_lengths(&self, lengths: &mut [f64]) {
        lengths[..self.stride].fill(0.0);
        self.kernels.column_dots(&mut lengths[..self.stride], &self.inverse, &self.inverse);
    }

    /// The change in the variables that moves each slot's hinge by so much.
    pub fn shift<'s>(&'s self, moves: &'s [f64]) -> impl Iterator<Item = f64> + 's {
        let rows = self.inverse.chunks_exact(self.stride);
        rows.map(|row| self.kernels.dot(&moves[..self.size()], row))
    }

    /// Puts a hinge into a slot, given that slot's `edge` and the hinge's [`rates`](Self::rates), which
    /// are used up.
    pub fn pivot(&mut self, slot: usize, hinge: Hinge, edge: &[f64], rates: &mut [f64]) {
        let (size, stride, scale) = (self.size(), self.stride, 1.0 / rates[slot]);
        rates[..stride].iter_mut().for_each(|rate| *rate *= scale);
        self.kernels.subtract_outer(&mut self.inverse, stride, &edge[..size], &rates[..stride]);
        for (row, entry) in edge[..size].iter().enumerate() {
            self.inverse[row * stride + slot] = scale * entry;
        }
        if let Hinge::Bound(variable) = hinge {
            self.inverse[variable * stride..][..stride].fill(0.0);
            self.inverse[variable * stride + slot] = 1.0;
        }
        (self.slots[slot], self.age) = (hinge, self.age + 1);
    }

    /// Adds a variable that `hinge` alone holds. `coefficients` are its own in each slot's hinge.
    pub fn push(&mut self, hinge: Hinge, coefficients: &[f64]) -> Result<()> {
        let (size, old) = (self.size(), self.stride);
        let stride = old.max(padded(size + 1));
        memory::grow(&mut self.inverse, memory::area(size + 1, stride)?, 0.0)?;
        for row in (0..size).rev().filter(|_| stride > old) {
            self.inverse.copy_within(row * old..(row + 1) * old, row * stride);
            self.inverse[row * stride + old..(row + 1) * stride].fill(0.0);
        }
        self.stride = stride;
        for row in self.inverse.chunks_exact_mut(stride).take(size) {
            row[size] = -self.kernels.dot(&coefficients[..size], row);
        }
        self.inverse[size * stride + size] = 1.0;
        memory::push(&mut self.slots, hinge)
    }

    /// Removes a variable whose bound is in this slot. The last variable takes its place.
    pub fn swap_remove(&mut self, variable: usize, slot: usize) {
        let (last, stride) = (self.size() - 1, self.stride);
        self.inverse.copy_within(last * stride.., variable * stride);
        self.inverse.truncate(last * stride);
        for row in self.inverse.chunks_exact_mut(stride) {
            row[slot] = row[last];
            row[last] = 0.0;
        }
        self.slots.swap_remove(slot);
        if let Some(moved) = self.slots.iter_mut().find(|it| **it == Hinge::Bound(last)) {
            *moved = Hinge::Bound(variable);
        }
    }
}
