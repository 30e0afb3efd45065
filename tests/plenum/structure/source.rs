//! Reads the library's source: its modules, what each imports, and the types that each defines.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use syn::visit::{self, Visit};
use syn::{Ident, Item, UseTree};

/// The names from the crate's root down to a module or an item.
pub type ItemPath = Vec<String>;

/// One file, without its tests.
#[derive(Default)]
pub struct Module {
    /// Each path as it is written, with the name that a `use` gives it.
    paths: Vec<(ItemPath, Option<String>)>,
    children: Vec<String>,
    pub types: Vec<String>,
}

impl Module {
    fn add_use(&mut self, tree: &UseTree, before: &[String]) {
        let with = |name: &Ident| [before, &[name.to_string()]].concat();
        match tree {
            UseTree::Path(it) => self.add_use(&it.tree, &with(&it.ident)),
            UseTree::Name(it) if it.ident == "self" => self.paths.push((before.to_vec(), None)),
            UseTree::Name(it) => self.paths.push((with(&it.ident), Some(it.ident.to_string()))),
            UseTree::Rename(it) => self.paths.push((with(&it.ident), Some(it.rename.to_string()))),
            UseTree::Glob(_) => self.paths.push((before.to_vec(), None)),
            UseTree::Group(group) => {
                for tree in &group.items {
                    self.add_use(tree, before);
                }
            }
        }
    }
}

impl Visit<'_> for Module {
    fn visit_item(&mut self, item: &Item) {
        match item {
            Item::Mod(it) if it.ident == "tests" || it.ident == "testing" => return,
            Item::Mod(it) if it.content.is_none() => self.children.push(it.ident.to_string()),
            Item::Use(it) => self.add_use(&it.tree, &[]),
            Item::Struct(it) => self.types.push(it.ident.to_string()),
            Item::Enum(it) => self.types.push(it.ident.to_string()),
            Item::Trait(it) => self.types.push(it.ident.to_string()),
            Item::Type(it) => self.types.push(it.ident.to_string()),
            _ => {}
        }
        visit::visit_item(self, item);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        let names: ItemPath = path.segments.iter().map(|it| it.ident.to_string()).collect();
        if names.len() > 1 {
            self.paths.push((names, None));
        }
        visit::visit_path(self, path);
    }

    fn visit_visibility(&mut self, _: &syn::Visibility) {}
}

pub struct Library(pub BTreeMap<ItemPath, Module>);

impl Library {
    pub fn read() -> Self {
        let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
        let (mut modules, mut unread) = (BTreeMap::new(), vec![ItemPath::new()]);
        while let Some(path) = unread.pop() {
            let place = source.join(if path.is_empty() { "lib".into() } else { path.join("/") });
            let file =
                if place.is_dir() { place.join("mod.rs") } else { place.with_extension("rs") };
            let mut module = Module::default();
            module.visit_file(
                &syn::parse_file(&std::fs::read_to_string(&file).unwrap())
                    .unwrap_or_else(|error| panic!("{}: {error}", file.display())),
            );
            unread.extend(
                module.children.iter().map(|it| [&path, std::slice::from_ref(it)].concat()),
            );
            modules.insert(path, module);
        }
        Self(modules)
    }

    /// The module that defines what a path in another means, through any re-exports. `None` if it is
    /// another crate's, or starts with a name that a `use` has brought in.
    fn home(&self, from: &[String], written: &[String]) -> Option<ItemPath> {
        let ups = written.iter().take_while(|it| *it == "super").count();
        let whole = match written[0].as_str() {
            "crate" => written[1..].to_vec(),
            "self" => [from, &written[1..]].concat(),
            "super" => [&from[..from.len().saturating_sub(ups)], &written[ups..]].concat(),
            _ if self.0[from].children.contains(&written[0]) => [from, written].concat(),
            _ => return None,
        };
        let depth = (0..=whole.len()).rfind(|&depth| self.0.contains_key(&whole[..depth]))?;
        let (module, rest) = whole.split_at(depth);
        let mut uses = self.0[module].paths.iter();
        match uses.find(|(_, name)| name.is_some() && name.as_ref() == rest.first()) {
            Some((original, _)) => self.home(module, &[original, &rest[1..]].concat()),
            None => Some(module.to_vec()),
        }
    }

    /// For each module, the siblings that it or any of its children imports from.
    pub fn imports(&self) -> BTreeMap<ItemPath, BTreeSet<ItemPath>> {
        let mut imports = BTreeMap::<_, BTreeSet<_>>::new();
        for (from, module) in &self.0 {
            for to in module.paths.iter().filter_map(|(path, _)| self.home(from, path)) {
                if let Some(fork) = from.iter().zip(&to).position(|(a, b)| a != b) {
                    imports.entry(from[..=fork].to_vec()).or_default().insert(to[..=fork].to_vec());
                }
            }
        }
        imports
    }
}
