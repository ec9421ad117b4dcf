//! What each file of a crate uses, with every path followed through re-exports to the file that defines the item.

use std::collections::{BTreeMap, BTreeSet};

use syn::{
    Attribute, Expr, Item, UseTree, Visibility,
    buffer::{Cursor, TokenBuffer},
    visit::{self, Visit},
};

/// The text of each file, by its path under `src/`.
pub type Sources = BTreeMap<String, String>;
type Path = Vec<String>;

/// Of one file, without its `#[cfg(test)]` code.
#[derive(Default)]
pub struct Uses {
    /// The other files of the crate, each with one path that leads there.
    pub files: BTreeMap<String, String>,
    /// The paths that lead out of the crate, or to local names.
    pub foreign_paths: BTreeSet<Path>,
    pub methods: BTreeSet<String>,
    /// Whether an operand of `*` or `*=` comes from `view()` or `view_mut()`.
    pub multiplies_views: bool,
}

struct Import {
    /// `*` for a glob.
    name: String,
    path: Path,
    is_reexport: bool,
}

#[derive(Default)]
struct Module {
    file: String,
    items: BTreeSet<String>,
    imports: Vec<Import>,
    paths: Vec<Path>,
    methods: BTreeSet<String>,
    multiplies_views: bool,
}

fn is_test_only(attributes: &[Attribute]) -> bool {
    let says_test = |list: &syn::MetaList| list.path.is_ident("cfg") && list.tokens.to_string() == "test";
    attributes.iter().any(|attribute| attribute.meta.require_list().is_ok_and(says_test))
}

fn joined(path: &[String], name: impl ToString) -> Path {
    [path, &[name.to_string()]].concat()
}

fn is_view(expression: &Expr) -> bool {
    match expression {
        Expr::MethodCall(call) => call.method == "view" || call.method == "view_mut" || is_view(&call.receiver),
        Expr::Reference(syn::ExprReference { expr, .. }) | Expr::Paren(syn::ExprParen { expr, .. }) => is_view(expr),
        _ => false,
    }
}

impl Module {
    fn import(&mut self, tree: &UseTree, prefix: &[String], is_reexport: bool) {
        let to = |last: &syn::Ident| if last == "self" { prefix.to_vec() } else { joined(prefix, last) };
        let (name, path) = match tree {
            UseTree::Path(step) => return self.import(&step.tree, &joined(prefix, &step.ident), is_reexport),
            UseTree::Group(group) => return group.items.iter().for_each(|tree| self.import(tree, prefix, is_reexport)),
            UseTree::Name(last) => (to(&last.ident).pop().unwrap(), to(&last.ident)),
            UseTree::Rename(last) => (last.rename.to_string(), to(&last.ident)),
            UseTree::Glob(_) => ("*".into(), prefix.to_vec()),
        };
        if !is_reexport {
            self.paths.push(path.clone());
        }
        self.imports.push(Import { name, path, is_reexport });
    }

    /// The body of a macro has no syntax tree, so its paths, method calls and functions are read from its tokens.
    fn scan(&mut self, mut cursor: Cursor<'_>) {
        let mut previous = String::new();
        while let Some((token, mut rest)) = cursor.token_tree() {
            if let Some((inside, ..)) = cursor.any_group() {
                self.scan(inside);
            } else if cursor.ident().is_some() {
                let mut path = vec![token.to_string()];
                while let Some((name, after)) = after_colon(rest).and_then(after_colon).and_then(Cursor::ident) {
                    path.push(name.to_string());
                    rest = after;
                }
                match previous.as_str() {
                    "fn" => self.items.extend(path),
                    "." if path.len() == 1 => self.methods.extend(path),
                    _ => self.mention(path),
                }
            }
            (previous, cursor) = (token.to_string(), rest);
        }
    }

    /// A lone name that is not a type's is more likely a variable than a module.
    fn mention(&mut self, path: Path) {
        let is_reexported = |name: &String| self.imports.iter().any(|item| item.is_reexport && item.name == *name);
        if path.len() > 1 || path[0].starts_with(char::is_uppercase) || is_reexported(&path[0]) {
            self.paths.push(path);
        }
    }
}

fn after_colon(cursor: Cursor<'_>) -> Option<Cursor<'_>> {
    cursor.punct().filter(|(mark, _)| mark.as_char() == ':').map(|(_, rest)| rest)
}

/// Visits each kind of node unless it is for tests alone.
macro_rules! unless_test_only {
    ($($visit:ident: $node:ident),*) => {$(
        fn $visit(&mut self, node: &syn::$node) {
            if !is_test_only(&node.attrs) {
                visit::$visit(self, node);
            }
        }
    )*};
}

impl Visit<'_> for Module {
    unless_test_only!(
        visit_item_fn: ItemFn, visit_item_impl: ItemImpl, visit_item_struct: ItemStruct, visit_item_enum: ItemEnum,
        visit_item_const: ItemConst, visit_item_static: ItemStatic, visit_item_macro: ItemMacro,
        visit_impl_item_fn: ImplItemFn, visit_field: Field, visit_local: Local, visit_expr_call: ExprCall
    );

    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        if !is_test_only(&item.attrs) {
            self.import(&item.tree, &[], !matches!(item.vis, Visibility::Inherited));
        }
    }

    fn visit_item_mod(&mut self, _: &syn::ItemMod) {}

    fn visit_visibility(&mut self, _: &Visibility) {}

    fn visit_attribute(&mut self, _: &Attribute) {}

    fn visit_path(&mut self, path: &syn::Path) {
        self.mention(path.segments.iter().map(|segment| segment.ident.to_string()).collect());
        visit::visit_path(self, path);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        self.visit_path(&call.path);
        self.scan(TokenBuffer::new2(call.tokens.clone()).begin());
    }

    fn visit_expr_method_call(&mut self, call: &syn::ExprMethodCall) {
        self.methods.insert(call.method.to_string());
        visit::visit_expr_method_call(self, call);
    }

    fn visit_expr_binary(&mut self, operation: &syn::ExprBinary) {
        let is_product = matches!(operation.op, syn::BinOp::Mul(_) | syn::BinOp::MulAssign(_));
        self.multiplies_views |= is_product && (is_view(&operation.left) || is_view(&operation.right));
        visit::visit_expr_binary(self, operation);
    }
}

/// What a path names.
enum Target {
    Module(Path),
    /// With the module that defines it.
    Item(Path),
    Foreign,
}

#[derive(Default)]
struct Crate {
    modules: BTreeMap<Path, Module>,
}

impl Crate {
    fn load_file(&mut self, sources: &Sources, path: Path) {
        let stem = path.join("/");
        let names = if path.is_empty() { vec!["lib.rs".into()] } else { vec![stem.clone() + ".rs", stem + "/mod.rs"] };
        let file = names.iter().find(|name| sources.contains_key(*name)).unwrap_or_else(|| panic!("no {names:?}"));
        let syntax = syn::parse_file(&sources[file]).unwrap_or_else(|error| panic!("{file}: {error}"));
        self.load(sources, path, file, &syntax.items);
    }

    fn load(&mut self, sources: &Sources, path: Path, file: &str, items: &[Item]) {
        // Modules of one name under different `cfg`s are merged.
        let mut module = self.modules.remove(&path).unwrap_or_else(|| Module { file: file.into(), ..<_>::default() });
        let (imports, others): (Vec<_>, Vec<_>) = items.iter().partition(|item| matches!(item, Item::Use(_)));
        for item in imports.into_iter().chain(others) {
            module.visit_item(item);
            match item {
                Item::Mod(child) if !is_test_only(&child.attrs) => match &child.content {
                    Some((_, items)) => self.load(sources, joined(&path, &child.ident), file, items),
                    None => self.load_file(sources, joined(&path, &child.ident)),
                },
                Item::Const(syn::ItemConst { ident, .. })
                | Item::Enum(syn::ItemEnum { ident, .. })
                | Item::Fn(syn::ItemFn { sig: syn::Signature { ident, .. }, .. })
                | Item::Macro(syn::ItemMacro { ident: Some(ident), .. })
                | Item::Static(syn::ItemStatic { ident, .. })
                | Item::Struct(syn::ItemStruct { ident, .. })
                | Item::Trait(syn::ItemTrait { ident, .. })
                | Item::Type(syn::ItemType { ident, .. }) => module.items.extend([ident.to_string()]),
                _ => {}
            }
        }
        self.modules.insert(path, module);
    }

    /// A function may share its name with a module, so only the last name of a path prefers the item.
    fn look_up(&self, scope: &[String], name: &str, is_last: bool, through_glob: bool) -> Option<Target> {
        let (module, child) = (&self.modules[scope], joined(scope, name));
        let child = (!through_glob && self.modules.contains_key(&child)).then_some(Target::Module(child));
        let mut imports = module.imports.iter().filter(|import| import.is_reexport || !through_glob);
        if child.is_some() && !is_last {
            return child;
        }
        if module.items.contains(name) {
            return Some(Target::Item(scope.to_vec()));
        }
        if let Some(import) = imports.clone().find(|import| import.name == name) {
            let is_crate_itself = import.path[0] == name && child.is_none();
            return Some(if is_crate_itself { Target::Foreign } else { self.resolve(scope, &import.path) });
        }
        child.or_else(|| {
            imports.find_map(|glob| {
                // Sparing a glob's own first name ends the recursion for those of other crates.
                let is_ours = |first: &String| {
                    ["crate", "super", "self"].contains(&&**first) || self.modules.contains_key(&joined(scope, first))
                };
                match (glob.name == "*" && is_ours(&glob.path[0])).then(|| self.resolve(scope, &glob.path))? {
                    Target::Module(source) => self.look_up(&source, name, is_last, true),
                    _ => None,
                }
            })
        })
    }

    /// Panics if a path enters the crate and finds nothing, so that no use goes unseen.
    fn resolve(&self, scope: &[String], path: &[String]) -> Target {
        let mut at = scope.to_vec();
        for (index, name) in path.iter().enumerate() {
            match name.as_str() {
                "crate" => at.clear(),
                "super" => at.truncate(at.len() - 1),
                "self" => {}
                _ => match self.look_up(&at, name, index + 1 == path.len(), false) {
                    Some(Target::Module(next)) => at = next,
                    Some(target) => return target,
                    None if index == 0 => return Target::Foreign,
                    None => panic!("{}: cannot follow {}", self.modules[scope].file, path.join("::")),
                },
            }
        }
        Target::Module(at)
    }
}

pub fn uses_by_file(sources: &Sources) -> BTreeMap<String, Uses> {
    let (mut tree, mut files) = (Crate::default(), BTreeMap::<_, Uses>::new());
    tree.load_file(sources, Path::new());
    for (scope, module) in &tree.modules {
        let uses = files.entry(module.file.clone()).or_default();
        uses.methods.extend(module.methods.iter().cloned());
        uses.multiplies_views |= module.multiplies_views;
        for path in &module.paths {
            match tree.resolve(scope, path) {
                Target::Module(owner) | Target::Item(owner) => {
                    uses.files.entry(tree.modules[&owner].file.clone()).or_insert_with(|| path.join("::"));
                }
                Target::Foreign => uses.foreign_paths.extend([path.clone()]),
            }
        }
        let reexports = module.imports.iter().filter(|import| import.is_reexport).map(|import| import.path.clone());
        uses.foreign_paths.extend(reexports.filter(|path| matches!(tree.resolve(scope, path), Target::Foreign)));
        uses.files.remove(&module.file);
    }
    files
}
