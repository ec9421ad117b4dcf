//! The order of elimination: neighbouring groups of elements merge, those that leave the fewest unknowns first.

use std::{cmp::Reverse, collections::BinaryHeap, ops::Range};

use super::{mesh::Mesh, unknowns::Unknowns};

/// An allowance in [`Tree::storage`] for each entry of the largest front, several of which are alive at once.
const LIVE_FRONTS: usize = 10;
/// The most doubles in the extensions of a branch. Chosen: the rest of the tree then has a few hundredths of them all.
const BRANCH_SIZE: usize = 1 << 19;
/// An allowance in [`Tree::work`]: assembling and copying a front counts as eliminating this many unknowns.
const ASSEMBLY_WORK: usize = 20;

/// The places of a node's kept unknowns in its parent, as runs.
pub type Places = Box<[Range<usize>]>;

pub enum Source {
    Element(usize),
    /// Two earlier nodes, each with the places that its kept unknowns have in this one.
    Merge([(usize, Places); 2]),
}

/// A group of elements. Its unknowns are those that it eliminates, then those that it keeps.
pub struct Node {
    pub source: Source,
    pub eliminated: usize,
    pub kept: usize,
}

impl Node {
    pub fn extension_size(&self) -> usize {
        self.eliminated * self.kept
    }
}

pub struct Tree {
    /// Children before parents, depth first, so that few matrices wait at a time. The last node is the whole cell.
    pub nodes: Vec<Node>,
    /// What the last node keeps: the functions that are not zero everywhere.
    pub functions: Places,
    /// The branches whose extensions are not stored, in order. Each holds all the descendants of a node.
    forgotten: Vec<Range<usize>>,
}

/// A vertex, an edge or a function that a group keeps.
#[derive(Clone, Copy)]
struct Entity {
    /// Vertices come first, then edges, then functions.
    id: usize,
    unknowns: usize,
    /// How many of the elements that share it are in the group.
    seen: usize,
    sharers: usize,
}

impl Entity {
    fn is_enclosed(&self) -> bool {
        self.seen == self.sharers
    }
}

/// The entities of two groups together, in order.
fn union<'a>(mut a: &'a [Entity], mut b: &'a [Entity]) -> impl Iterator<Item = Entity> + 'a {
    std::iter::from_fn(move || {
        let id = a.first().into_iter().chain(b.first()).map(|entity| entity.id).min()?;
        let take = |list: &mut &'a [Entity]| {
            let first = *list.first().filter(|entity| entity.id == id)?;
            *list = &list[1..];
            Some(first)
        };
        match (take(&mut a), take(&mut b)) {
            (Some(x), Some(y)) => Some(Entity { seen: x.seen + y.seen, ..x }),
            (x, y) => x.or(y),
        }
    })
}

fn size(entities: &[Entity]) -> usize {
    entities.iter().map(|entity| entity.unknowns).sum()
}

/// The places of the unknowns of `part` among those of `enclosed` followed by `kept`.
fn places(part: &[Entity], enclosed: &[Entity], kept: &[Entity]) -> Places {
    let mut cursors = [(enclosed, 0), (kept, size(enclosed))];
    let mut places = Vec::with_capacity(part.len());
    for entity in part {
        for (list, place) in &mut cursors {
            while let Some((first, rest)) = list.split_first().filter(|(first, _)| first.id <= entity.id) {
                if first.id == entity.id {
                    places.push(*place..*place + first.unknowns);
                }
                (*list, *place) = (rest, *place + first.unknowns);
            }
        }
    }
    joined(places)
}

fn joined(mut runs: Vec<Range<usize>>) -> Places {
    runs.dedup_by(|next, last| {
        let follows = last.end == next.start;
        last.end = if follows { next.end } else { last.end };
        follows
    });
    runs.as_slice().into()
}

fn entities_of_elements(mesh: &Mesh, unknowns: &[Unknowns]) -> Vec<Vec<Entity>> {
    let mut valences = vec![0; mesh.vertex_count];
    mesh.elements.iter().flat_map(|element| element.vertices).for_each(|vertex| valences[vertex] += 1);
    let entity = |id, unknowns, sharers| Entity { id, unknowns, seen: 1, sharers };
    let entities = |own: &Unknowns| {
        let vertices = own.vertices.iter().map(|&k| entity(k, 1, valences[k]));
        let edges = own.edges.iter().map(|&k| entity(mesh.vertex_count + k, mesh.edges[k].degree - 1, 2));
        let functions = own.functions.iter().map(|&k| entity(mesh.vertex_count + mesh.edges.len() + k, 1, usize::MAX));
        vertices.chain(edges).chain(functions).collect()
    };
    unknowns.iter().map(entities).collect()
}

impl Tree {
    pub fn new(mesh: &Mesh, unknowns: &[Unknowns]) -> Self {
        let mut groups = entities_of_elements(mesh, unknowns);
        let leaf =
            |k: usize| Node { source: Source::Element(k), eliminated: unknowns[k].inner_count, kept: size(&groups[k]) };
        let mut nodes: Vec<_> = (0..groups.len()).map(leaf).collect();
        let mut is_merged = vec![false; nodes.len()];
        // The groups on the two sides of each edge.
        let mut sides: Vec<_> = mesh.edges.iter().map(|edge| edge.elements).collect();
        let candidate = |groups: &[Vec<Entity>], [a, b]: [usize; 2]| {
            let kept = union(&groups[a], &groups[b]).filter(|entity| !entity.is_enclosed());
            Reverse((kept.map(|entity| entity.unknowns).sum::<usize>(), [a, b]))
        };
        let mut candidates: BinaryHeap<_> =
            sides.iter().filter(|[a, b]| a != b).map(|&pair| candidate(&groups, pair)).collect();
        while let Some(Reverse((_, pair))) = candidates.pop() {
            if pair.iter().any(|&group| is_merged[group]) {
                continue;
            }
            let (new, parts) = (nodes.len(), pair.map(|group| std::mem::take(&mut groups[group])));
            let (enclosed, kept): (Vec<_>, Vec<_>) = union(&parts[0], &parts[1]).partition(Entity::is_enclosed);
            let children = [0, 1].map(|k| (pair[k], places(&parts[k], &enclosed, &kept)));
            nodes.push(Node { source: Source::Merge(children), eliminated: size(&enclosed), kept: size(&kept) });
            pair.iter().for_each(|&group| is_merged[group] = true);
            is_merged.push(false);
            let mut neighbours = Vec::new();
            for entity in &kept {
                if let Some(sides) = entity.id.checked_sub(mesh.vertex_count).and_then(|edge| sides.get_mut(edge)) {
                    *sides = [new, sides[usize::from(pair.contains(&sides[0]))]];
                    neighbours.push(sides[1]);
                }
            }
            groups.push(kept);
            neighbours.sort_unstable();
            neighbours.dedup();
            candidates.extend(neighbours.into_iter().map(|other| candidate(&groups, [other, new])));
        }
        let first_function = mesh.vertex_count + mesh.edges.len();
        let functions = groups[nodes.len() - 1].iter().map(|entity| entity.id - first_function);
        let functions = joined(functions.map(|function| function..function + 1).collect());
        Self { nodes: depth_first(nodes), functions, forgotten: Vec::new() }
    }

    /// Forgets branches until the extensions have at most `room` doubles, or none is left.
    pub fn fit_into(&mut self, room: usize) {
        // The first descendant of each node, and the doubles in the extensions of them all.
        let mut below = Vec::<(usize, usize)>::with_capacity(self.nodes.len());
        for (index, node) in self.nodes.iter().enumerate() {
            below.push(match &node.source {
                Source::Element(_) => (index, 0),
                Source::Merge([(a, _), (b, _)]) => {
                    (below[*a].0, [*a, *b].iter().map(|&k| below[k].1 + self.nodes[k].extension_size()).sum())
                }
            });
        }
        let (mut end, mut stored) = (self.nodes.len(), self.nodes.iter().map(Node::extension_size).sum::<usize>());
        self.forgotten.clear();
        while end > 0 && stored > room {
            end -= 1;
            if let (first, size @ 1..=BRANCH_SIZE) = below[end] {
                self.forgotten.push(first..end);
                (end, stored) = (first, stored - size);
            }
        }
        self.forgotten.reverse();
    }

    pub fn has_forgotten(&self) -> bool {
        !self.forgotten.is_empty()
    }

    /// The forgotten branch that holds a node.
    pub fn branch_of(&self, node: usize) -> Option<Range<usize>> {
        let next = self.forgotten.get(self.forgotten.partition_point(|branch| branch.end <= node));
        next.filter(|branch| branch.contains(&node)).cloned()
    }

    /// The doubles in the extensions that are stored.
    pub fn stored_size(&self) -> usize {
        let stored = self.nodes.iter().enumerate().filter(|&(index, _)| self.branch_of(index).is_none());
        stored.map(|(_, node)| node.extension_size()).sum()
    }

    /// The same, with one more branch and the largest matrices that the elimination handles.
    pub fn storage(&self) -> usize {
        let largest = self.nodes.iter().map(|node| node.eliminated + node.kept).max().unwrap_or(0);
        // A vector that grows may have twice the room that it needs.
        let growing = self.nodes.len() + usize::from(self.has_forgotten()) * BRANCH_SIZE;
        self.stored_size() + 2 * growing + LIVE_FRONTS * largest * largest
    }

    /// About the number of multiplications in one pass up the tree.
    pub fn work(&self) -> f64 {
        self.nodes
            .iter()
            .map(|node| (node.eliminated + ASSEMBLY_WORK) as f64 * ((node.eliminated + node.kept) as f64).powi(2))
            .sum()
    }
}

/// Sorts the nodes so that each follows the descendants of its first child, and then those of its second.
fn depth_first(mut nodes: Vec<Node>) -> Vec<Node> {
    let (mut numbers, mut pending, mut left) = (vec![0; nodes.len()], vec![nodes.len() - 1], nodes.len());
    while let Some(node) = pending.pop() {
        left -= 1;
        numbers[node] = left;
        if let Source::Merge(children) = &nodes[node].source {
            pending.extend(children.iter().map(|child| child.0));
        }
    }
    for node in &mut nodes {
        if let Source::Merge(children) = &mut node.source {
            children.iter_mut().for_each(|child| child.0 = numbers[child.0]);
        }
    }
    let mut numbered: Vec<_> = numbers.into_iter().zip(nodes).collect();
    numbered.sort_unstable_by_key(|(number, _)| *number);
    numbered.into_iter().map(|(_, node)| node).collect()
}
