//! The declarations of the header that cbindgen writes.

/// A name with its C type: a parameter, or a function with its result.
pub struct Typed {
    pub name: String,
    /// Without spaces around stars, as in `const double*`.
    pub c_type: String,
}

pub enum Kind {
    Constant { value: String },
    Handle,
    Alias { c_type: String },
    Callback(Signature),
    Function(Signature),
}

pub struct Signature {
    pub result: String,
    pub parameters: Vec<Typed>,
}

pub struct Item {
    pub name: String,
    pub kind: Kind,
    pub doc: Vec<String>,
    /// As the header has it.
    pub declaration: String,
}

pub struct Api {
    pub items: Vec<Item>,
}

impl Api {
    pub fn parse(header: &str) -> Self {
        let (mut items, mut doc, mut pending) = (Vec::new(), Vec::new(), String::new());
        for line in header.lines() {
            if line.starts_with("/*") {
                doc.clear();
            } else if line.ends_with("*/") {
                continue;
            } else if let Some(text) = line.strip_prefix(" *") {
                doc.push(text.strip_prefix(' ').unwrap_or(text).to_owned());
            } else if line.starts_with("#define CQ_") {
                items.push(Item::parse(line, std::mem::take(&mut doc)));
            } else if !(line.is_empty() || line.starts_with(['#', '}']) || line.starts_with("extern \"C\"")) {
                pending += line;
                pending += "\n";
                if line.ends_with(';') {
                    items.push(Item::parse(std::mem::take(&mut pending).trim_end(), std::mem::take(&mut doc)));
                }
            }
        }
        Self { items }
    }

    pub fn is_callback(&self, c_type: &str) -> bool {
        self.items.iter().any(|item| item.name == c_type && matches!(item.kind, Kind::Callback(_)))
    }

    pub fn is_handle(&self, c_type: &str) -> bool {
        self.items.iter().any(|item| item.name == c_type && matches!(item.kind, Kind::Handle))
    }
}

impl Item {
    fn parse(declaration: &str, doc: Vec<String>) -> Self {
        let text = declaration.split_whitespace().collect::<Vec<_>>().join(" ");
        let text = text.trim_end_matches(';');
        let (name, kind) = if let Some(definition) = text.strip_prefix("#define ") {
            let (name, value) = definition.split_once(' ').unwrap();
            (name.to_owned(), Kind::Constant { value: value.to_owned() })
        } else if let Some(definition) = text.strip_prefix("typedef ") {
            parse_typedef(definition)
        } else {
            let (head, parameters) = text.split_once('(').unwrap_or_else(|| panic!("cannot read `{text}`"));
            let head = Typed::parse(head);
            (head.name, Kind::Function(Signature::parse(head.c_type, parameters)))
        };
        assert!(name.to_lowercase().starts_with("cq_"), "`{text}` lacks the prefix cq_");
        Self { name, kind, doc, declaration: declaration.to_owned() }
    }
}

fn parse_typedef(definition: &str) -> (String, Kind) {
    if let Some((result, rest)) = definition.split_once("(*") {
        let (name, parameters) = rest.split_once(")(").unwrap();
        return (name.to_owned(), Kind::Callback(Signature::parse(result.trim().to_owned(), parameters)));
    }
    let Typed { name, c_type } = Typed::parse(definition);
    (name, if c_type.starts_with("struct ") { Kind::Handle } else { Kind::Alias { c_type } })
}

impl Signature {
    fn parse(result: String, parameters: &str) -> Self {
        assert!(!parameters.contains('('), "give the callback in `{parameters}` a named type");
        let parameters = parameters.trim_end_matches(')').split(',').filter(|&text| text != "void");
        Self { result, parameters: parameters.map(Typed::parse).collect() }
    }
}

impl Typed {
    fn parse(text: &str) -> Self {
        let text = text.trim();
        let start = text.rfind([' ', '*']).unwrap_or_else(|| panic!("`{text}` needs a name")) + 1;
        Self { name: text[start..].to_owned(), c_type: text[..start].trim().replace(" *", "*") }
    }
}
