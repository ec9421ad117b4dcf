//! The list of all that a compiled program relies on. It may only grow.

use crate::api::{Api, Item, Kind, Signature};

const PREFACE: &str = "# The promises of the C interface. `make header` adds lines; it never changes or removes one.\n";

pub fn list(api: &Api) -> String {
    let mut lines: Vec<_> = api.items.iter().filter(|item| !item.name.starts_with("CQ_VERSION")).map(line).collect();
    lines.sort();
    PREFACE.to_owned() + &lines.concat()
}

pub fn broken_promises<'a>(committed: &'a str, current: &str) -> Vec<&'a str> {
    committed.lines().filter(|&promise| !current.lines().any(|line| line == promise)).collect()
}

fn line(Item { name, kind, .. }: &Item) -> String {
    match kind {
        Kind::Constant { value } => format!("constant {name} = {value}\n"),
        Kind::Handle => format!("handle {name}\n"),
        Kind::Alias { c_type } => format!("type {name} = {c_type}\n"),
        Kind::Callback(signature) => format!("callback {name}{}\n", types(signature)),
        Kind::Function(signature) => format!("function {name}{}\n", types(signature)),
    }
}

fn types(signature: &Signature) -> String {
    let parameters: Vec<_> = signature.parameters.iter().map(|parameter| parameter.c_type.as_str()).collect();
    format!("({}) -> {}", parameters.join(", "), signature.result)
}

#[test]
fn additions_pass_but_changes_and_removals_do_not() {
    let list_of = |header| list(&Api::parse(header));
    let old = list_of("#define CQ_A 1\nvoid cq_f(int32_t n);");
    let broken = |header| broken_promises(&old, &list_of(header));
    assert!(broken("#define CQ_A 1\n#define CQ_B 2\nvoid cq_f(int32_t renamed);").is_empty());
    assert_eq!(broken("#define CQ_A 2\nvoid cq_f(int32_t n);"), ["constant CQ_A = 1"]);
    assert_eq!(broken("#define CQ_A 1\nvoid cq_f(double n);"), ["function cq_f(int32_t) -> void"]);
    assert_eq!(broken("#define CQ_A 1"), ["function cq_f(int32_t) -> void"]);
}
