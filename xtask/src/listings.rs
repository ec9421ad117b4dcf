//! Listings in the manual, copied from the examples that the tests run.
//!
//! A page has `<!-- listing: PATH NAME -->` on the line before a code fence. The fence then holds the lines of PATH
//! between a comment `listing: NAME` and the next comment `end listing`, or the whole file if there is no NAME.

use crate::project::read;

pub fn refreshed(page: &str) -> String {
    let mut output = String::new();
    let mut lines = page.lines();
    while let Some(line) = lines.next() {
        output += &format!("{line}\n");
        if let Some(request) = line.strip_prefix("<!-- listing: ").and_then(|rest| rest.strip_suffix(" -->")) {
            let fence = lines.next().filter(|line| line.starts_with("```")).expect("a fence must follow the marker");
            lines.find(|&line| line == "```").expect("the fence must end");
            let (path, name) = request.split_once(' ').map_or((request, None), |(path, name)| (path, Some(name)));
            output += &format!("{fence}\n{}```\n", excerpt(&read(path), name, path.ends_with(".f")));
        }
    }
    output
}

fn excerpt(source: &str, name: Option<&str>, keep_columns: bool) -> String {
    let mut lines: Vec<_> = source.lines().collect();
    if let Some(name) = name {
        let opens = |line: &&str| line.trim_end_matches([' ', '*', '/']).ends_with(&format!("listing: {name}"));
        lines.drain(..=lines.iter().position(opens).unwrap_or_else(|| panic!("no listing is called {name}")));
        lines.truncate(lines.iter().position(|line| line.contains("end listing")).expect("the listing must end"));
    }
    lines.retain(|line| !line.contains("listing: ") && !line.contains("end listing"));
    let indents = lines.iter().filter(|line| !line.is_empty()).map(|line| line.len() - line.trim_start().len());
    let indent = if keep_columns { 0 } else { indents.min().unwrap_or(0) };
    lines.iter().map(|line| format!("{}\n", line.get(indent..).unwrap_or(""))).collect()
}

#[test]
fn an_excerpt_drops_its_markers_and_indentation() {
    let source = "a\n  /* listing: one */\n  b\n\n    c\n  /* end listing */\nd\n";
    assert_eq!(excerpt(source, Some("one"), false), "b\n\n  c\n");
    assert_eq!(excerpt(source, None, false), "a\n  b\n\n    c\nd\n");
}
