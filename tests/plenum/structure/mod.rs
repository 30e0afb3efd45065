//! The shape of the source, as `docs/architecture.md` describes it.

mod source;

use std::collections::{BTreeMap, BTreeSet};

use self::source::{ItemPath, Library};

/// Some folders, and their parts. Each part may import only from those before it.
const ORDERS: &[(&[&str], &[&str])] = &[
    (
        &[],
        &[
            "dsp",
            "sample",
            "organ",
            "engine",
            "control",
            "remote",
            "editor",
            "plugin",
            "standalone",
            "cli",
        ],
    ),
    (&["organ"], &["model", "files", "formats", "load"]),
    (
        &["engine"],
        &[
            "denormals",
            "event",
            "resident",
            "settings",
            "key_up",
            "action",
            "chests",
            "voices",
            "spectral",
            "pipes",
            "output",
            "monitor",
            "instrument",
            "processor",
            "check",
        ],
    ),
    (
        &["control"],
        &[
            "changes",
            "binding",
            "console",
            "words",
            "midi",
            "parameters",
            "user_files",
            "project",
            "audio",
            "loading",
            "session",
            "panel_action",
        ],
    ),
];

fn path(folder: &[&str], name: &str) -> ItemPath {
    folder.iter().chain([&name]).map(|it| it.to_string()).collect()
}

#[test]
fn each_folder_imports_only_from_those_before_it() {
    let library = Library::read();
    let imports = library.imports();
    for (folder, order) in ORDERS {
        let order: Vec<_> = order.iter().map(|name| path(folder, name)).collect();
        let parts = library.0.keys().filter(|it| it.split_last().is_some_and(|it| it.1 == *folder));
        assert_eq!(BTreeSet::from_iter(parts), BTreeSet::from_iter(&order));
        for (index, part) in order.iter().enumerate() {
            for other in imports.get(part).into_iter().flatten() {
                assert!(order[..index].contains(other), "{part:?} imports from {other:?}");
            }
        }
    }
}

#[test]
fn no_format_imports_from_another() {
    let (imports, formats) = (Library::read().imports(), ["organ", "formats"]);
    let plan = BTreeSet::from([path(&formats, "plan")]);
    for format in ["grandorgue", "hauptwerk", "folder"] {
        assert_eq!(imports[&path(&formats, format)], plan, "{format}");
    }
}

#[test]
fn no_siblings_import_in_a_circle() {
    let mut imports = Library::read().imports();
    assert!(imports.len() > 100, "only {} modules import from a sibling", imports.len());
    // Whatever leads into no circle falls away.
    loop {
        let left = BTreeSet::from_iter(imports.keys().cloned());
        imports.retain(|_, others| !others.is_disjoint(&left));
        if imports.len() == left.len() {
            break;
        }
    }
    assert!(imports.is_empty(), "{imports:#?}");
}

#[test]
fn only_released_names_serve_several_types() {
    let (library, mut homes) = (Library::read(), BTreeMap::<_, BTreeSet<_>>::new());
    for (path, module) in &library.0 {
        for name in &module.types {
            homes.entry(name.as_str()).or_default().insert(path);
        }
    }
    homes.retain(|_, homes| homes.len() > 1);
    assert_eq!(
        Vec::from_iter(homes.keys().copied()),
        ["Depth", "Scene", "Source", "Window"],
        "{homes:#?}"
    );
}
