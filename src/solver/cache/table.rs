//! Entries in order of their signature, within a bound on their memory. The oldest leave first.

use std::{
    collections::{BTreeMap, VecDeque},
    ops::RangeInclusive,
};

use super::entry::Entry;
use crate::{
    methods::{COPY_ERROR_LIMIT, Problem},
    solver::Choice,
};

/// The invariant of a copy that may serve is at most this far off. It sets only which entries are tried.
const WINDOW: f64 = 2.0 * COPY_ERROR_LIMIT;
/// Bounds the time of a search among shapes that are nearly, but not quite, the same. Chosen.
const MOST_CANDIDATES: usize = 32;
/// A generous size of the nodes of the table that hold a mark.
const MARK_BYTES: usize = 128;
/// The lowest bits of a kind hold its content.
const CONTENT_MASK: u64 = 7;

/// What is kept of a problem.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Content {
    Matrices,
    /// The moments of the functions against the sources, which must be orthonormal.
    SourceMoments,
    Forms,
    Moments,
    /// A mark without an entry: the shape was solved for a form or a load.
    Meeting,
    /// A mark without an entry: the rounding in any copy would count.
    TooDelicate,
}

/// The kind, the bits of the invariant, and a serial number.
type Key = (u64, u64, u64);

/// What a move, a turn, a scaling and the choice of the first edge leave unchanged.
#[derive(Clone, Copy)]
pub(super) struct Signature {
    kind: u64,
    /// Positive, so that its bits have its order.
    invariant: f64,
}

impl Signature {
    pub fn new(problem: &Problem<'_>, choice: Choice, content: Content) -> Self {
        let sides = &problem.domain.sides;
        // Pairing each side with its start tells a shape from its mirror image.
        let skew: f64 = sides.iter().map(|side| side.length * side.start.rounded().norm_sqr()).sum();
        let flags = usize::from(choice == Choice::Automatic) << 3 | content as usize;
        Self {
            kind: (problem.count() as u64) << 32 | (sides.len() << 12 | problem.degree << 4 | flags) as u64,
            invariant: problem.domain.area + skew / sides.len() as f64,
        }
    }

    pub fn with(self, content: Content) -> Self {
        Self { kind: self.kind & !CONTENT_MASK | content as u64, ..self }
    }

    fn window(self) -> RangeInclusive<Key> {
        let [low, high] = [(self.invariant - WINDOW).max(0.0), self.invariant + WINDOW].map(f64::to_bits);
        (self.kind, low, 0)..=(self.kind, high, u64::MAX)
    }
}

#[derive(Default)]
pub(crate) struct ShapeTable {
    capacity: usize,
    bytes: usize,
    entries: BTreeMap<Key, Option<Box<Entry>>>,
    oldest_first: VecDeque<Key>,
    next_serial: u64,
}

impl ShapeTable {
    pub fn new(capacity: usize) -> Self {
        Self { capacity, ..Self::default() }
    }

    pub fn capacity(&self) -> usize {
        self.capacity
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    pub(super) fn near(&self, signature: Signature) -> impl Iterator<Item = &Entry> {
        self.entries.range(signature.window()).take(MOST_CANDIDATES).filter_map(|(_, entry)| entry.as_deref())
    }

    /// The number of marks near a signature.
    pub(super) fn count(&self, signature: Signature) -> usize {
        self.entries.range(signature.window()).take(MOST_CANDIDATES).count()
    }

    /// Adds an entry, or a mark.
    pub(super) fn push(&mut self, signature: Signature, entry: Option<Box<Entry>>) {
        let bytes = |entry: &Option<Box<Entry>>| entry.as_ref().map_or(MARK_BYTES, |entry| entry.bytes);
        self.bytes += bytes(&entry);
        let key = (signature.kind, signature.invariant.to_bits(), self.next_serial);
        self.next_serial += 1;
        self.entries.insert(key, entry);
        self.oldest_first.push_back(key);
        while self.bytes > self.capacity
            && let Some(oldest) = self.oldest_first.pop_front().and_then(|key| self.entries.remove(&key))
        {
            self.bytes -= bytes(&oldest);
        }
    }

    /// Takes the entries of tables that were filled side by side. A shape that several have is taken from the first.
    pub fn absorb(&mut self, tables: impl Iterator<Item = Self>) {
        let first_absorbed = self.next_serial;
        for mut table in tables {
            let of_earlier_tables = first_absorbed..self.next_serial;
            for key in table.oldest_first {
                let signature = Signature { kind: key.0, invariant: f64::from_bits(key.1) };
                let is_known =
                    self.entries.range(signature.window()).any(|(key, _)| of_earlier_tables.contains(&key.2));
                if let Some(entry) = table.entries.remove(&key).filter(|_| !is_known) {
                    self.push(signature, entry);
                }
            }
        }
    }
}
