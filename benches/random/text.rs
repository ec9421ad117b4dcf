//! A case as text, to the last bit, so that a hard one outlives the generator that found it.
//!
//! The first line has the degree, the tolerance and the kind. A line `ask` lists the queries, if there are others than
//! the matrices, and the lines `moments` and `copy` set those options. Then a line `loop` starts each loop, and a line for
//! each edge has its first vertex, the name of its curve, and the numbers of that curve.

use std::fmt::{self, Display, Formatter};

use num_complex::Complex64;

use super::{
    Case,
    queries::Query,
    sketch::{Curve, Sketch},
};

impl Display for Case {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        writeln!(out, "{} {:e} {}", self.degree, self.tolerance, self.kind)?;
        writeln!(out, "ask {}", self.queries.iter().map(|query| query.name()).collect::<Vec<_>>().join(" "))?;
        for (is_set, word) in [(self.has_moments, "moments"), (self.is_copy, "copy")] {
            if is_set {
                writeln!(out, "{word}")?;
            }
        }
        for edges in &self.sketch.0 {
            writeln!(out, "loop")?;
            for (vertex, curve) in edges {
                let (name, numbers) = name_and_numbers(curve);
                write!(out, "{:?} {:?} {name}", vertex.re, vertex.im)?;
                numbers.iter().try_for_each(|number| write!(out, " {number:?}"))?;
                writeln!(out)?;
            }
        }
        Ok(())
    }
}

impl Case {
    /// Skips the lines that start with `#`.
    pub fn parse(text: &str) -> Self {
        let mut lines = text.lines().filter(|line| !line.starts_with('#'));
        let head: Vec<_> = lines.next().expect("a case has a first line").splitn(3, ' ').collect();
        let mut case = Self {
            kind: head[2].to_owned(),
            sketch: Sketch(Vec::new()),
            degree: head[0].parse().unwrap(),
            tolerance: head[1].parse().unwrap(),
            queries: vec![Query::Matrices],
            has_moments: false,
            is_copy: false,
        };
        for line in lines {
            match (line, line.strip_prefix("ask ")) {
                (_, Some(names)) => case.queries = names.split(' ').map(|name| Query::parse(name).unwrap()).collect(),
                ("moments", _) => case.has_moments = true,
                ("copy", _) => case.is_copy = true,
                ("loop", _) => case.sketch.0.push(Vec::new()),
                (edge, _) => case.sketch.0.last_mut().expect("an edge belongs to a loop").push(parse_edge(edge)),
            }
        }
        case
    }
}

fn name_and_numbers(curve: &Curve) -> (&'static str, Vec<f64>) {
    let coordinates = |points: &[Complex64]| points.iter().flat_map(|point| [point.re, point.im]).collect::<Vec<_>>();
    match curve {
        Curve::Arc(sweep) => ("arc", vec![*sweep]),
        Curve::Astray(sweep, miss) => ("astray", vec![miss.re, miss.im, *sweep]),
        Curve::Lobatto(inner) => ("lobatto", coordinates(inner)),
        Curve::Bezier(inner) => ("bezier", coordinates(inner)),
        Curve::Through(inner) => ("through", coordinates(inner)),
        Curve::Nurbs(inner, weights) => ("nurbs", [&coordinates(inner), &weights[..]].concat()),
        Curve::HalfEllipse(height) => ("half-ellipse", vec![*height]),
        Curve::Wave(height, halves) => ("wave", vec![*height, f64::from(*halves)]),
        Curve::Ellipse(axis, ratio) => ("ellipse", vec![axis.re, axis.im, *ratio]),
    }
}

fn parse_edge(line: &str) -> (Complex64, Curve) {
    let mut words: Vec<_> = line.split(' ').collect();
    let name = words.remove(2);
    let numbers: Vec<f64> = words.iter().map(|word| word.parse().unwrap()).collect();
    let points: Vec<_> = numbers.as_chunks().0.iter().map(|&[x, y]| Complex64::new(x, y)).collect();
    let curve = match (name, &numbers[2..]) {
        ("arc", &[sweep]) => Curve::Arc(sweep),
        ("astray", &[_, _, sweep]) => Curve::Astray(sweep, points[1]),
        ("lobatto", _) => Curve::Lobatto(points[1..].to_vec()),
        ("bezier", _) => Curve::Bezier(points[1..].to_vec()),
        ("through", _) => Curve::Through(points[1..].to_vec()),
        ("nurbs", &[_, _, _, _, first, second]) => Curve::Nurbs([points[1], points[2]], [first, second]),
        ("half-ellipse", &[height]) => Curve::HalfEllipse(height),
        ("wave", &[height, halves]) => Curve::Wave(height, halves as u32),
        ("ellipse", &[_, _, ratio]) => Curve::Ellipse(points[1], ratio),
        _ => panic!("cannot read the edge `{line}`"),
    };
    (points[0], curve)
}
