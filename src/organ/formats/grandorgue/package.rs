//! `.orgue` packages: the organs in their index, and the packages that they depend on.
//!
//! A plain ZIP archive of a set, with no index, opens too.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::ini::{Ini, Section};
use super::odf;
use crate::organ::Progress;
use crate::organ::files::error::Cause;
use crate::organ::files::limits::LIST;
use crate::organ::files::text;
use crate::organ::files::{Package, Store, entries, file_name};
use crate::organ::formats::plan::Plan;

const INDEX: &str = "organindex.ini";

/// What a package says about itself.
#[derive(Default)]
struct PackageIndex {
    title: String,
    /// The name and the file of each.
    organs: Vec<(String, String)>,
    dependencies: Vec<Dependency>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Dependency {
    id: String,
    title: String,
}

impl PackageIndex {
    fn read(package: &Arc<Package>) -> Result<Self, Cause> {
        let text = package.find(INDEX).map(|file| file.text()).transpose()?;
        let ini = Ini::parse(INDEX, text.unwrap_or_default())?;
        let value = |section: Section, key| section.get(key).map(|field| field.value.to_owned());
        let general = ini.section("General");
        let listed = |count_key, kind: &'static str| {
            let count = general.map_or(0, |general| general.count(count_key, LIST));
            let ini = &ini;
            (1..=count).filter_map(move |number| ini.section(&format!("{kind}{number}")))
        };
        let organ = |section| {
            let file = value(section, "Filename")?;
            Some((text::tidy(&value(section, "ChurchName").unwrap_or(file.clone())), file))
        };
        let mut organs: Vec<_> = listed("OrganCount", "Organ").filter_map(organ).collect();
        if organs.is_empty() {
            let is_definition = |name: &&String| {
                name.to_lowercase().ends_with(".organ") && !name.starts_with("__MACOSX")
            };
            let definitions = package.names.iter().filter(is_definition).take(LIST);
            organs = definitions.map(|name| (name.clone(), name.clone())).collect();
        }
        let dependency = |section| Dependency {
            id: value(section, "PackageID").unwrap_or_default(),
            title: value(section, "Title").unwrap_or_default(),
        };
        Ok(Self {
            title: general.and_then(|general| value(general, "Title")).unwrap_or_default(),
            organs,
            dependencies: listed("DependencyCount", "Dependency").map(dependency).collect(),
        })
    }
}

pub(in crate::organ) fn plan(
    path: &Path,
    member: Option<&str>,
    progress: &Progress,
) -> Result<Plan, Cause> {
    let package = Package::open(path)?;
    let PackageIndex { organs, dependencies, .. } = PackageIndex::read(&package)?;
    if organs.is_empty() {
        return Err(Cause::unusable(
            "the archive holds no organ definition. If another package needs its samples, open \
             that one; if it holds folders of samples, unpack it",
        ));
    }
    let (members, files): (Vec<_>, Vec<_>) = organs.into_iter().unzip();
    let name = &files[choose_member(&members, member)?];
    let mut packages = vec![package];
    let mut opened = Vec::new();
    let lacking = add_dependencies(path, dependencies, &mut packages, &mut opened);
    let file = packages.iter().find_map(|package| package.find(name)).ok_or_else(|| {
        Cause::unusable(format!("its index names {}, which it lacks", text::excerpt(name)))
    })?;
    let folder = name.rsplit_once(['/', '\\']).map_or("", |(folder, _)| folder).to_owned();
    let mut plan =
        odf::plan(name, file.raw_text()?, Store::in_packages(packages, folder), progress)?;
    plan.files = opened;
    for Dependency { id, title } in lacking {
        let (name, title, id) = (file_name(path), text::excerpt(&title), text::excerpt(&id));
        let cause = format!("{name}: it needs the package \"{title}\" ({id}) in the same folder");
        plan.warnings.note(None, "missing package", cause);
    }
    Ok(Plan { members, ..plan })
}

/// The place of the organ that a number from 1 or a name asks for.
pub(in crate::organ) fn choose_member(
    names: &[String],
    wanted: Option<&str>,
) -> Result<usize, Cause> {
    let Some(wanted) = wanted.map(text::tidy) else { return Ok(0) };
    let by_number =
        wanted.parse::<usize>().ok().filter(|number| (1..=names.len()).contains(number));
    let by_name = || names.iter().position(|name| text::fold(name) == text::fold(&wanted));
    by_number.map(|number| number - 1).or_else(by_name).ok_or_else(|| {
        let each = names.iter().zip(1..).map(|(name, number)| format!("{name} ({number})"));
        let choices = each.collect::<Vec<_>>().join(", ");
        Cause::unusable(format!("it has no organ \"{wanted}\", only {choices}"))
    })
}

/// Adds the packages that are needed, and that those need, and returns the ones not found. They
/// are known by the id in their file name or by their title. If one is not, it may have been
/// renamed, so every package in the folder is searched after the others.
fn add_dependencies(
    path: &Path,
    mut needed: Vec<Dependency>,
    packages: &mut Vec<Arc<Package>>,
    opened: &mut Vec<PathBuf>,
) -> Vec<Dependency> {
    if needed.is_empty() {
        return needed;
    }
    let open = |other: PathBuf| {
        let name = text::fold(&file_name(&other));
        let is_neighbour = name.ends_with(".orgue") && other.file_name() != path.file_name();
        let package = is_neighbour.then(|| Package::open(&other).ok())??;
        opened.push(other);
        Some((name, PackageIndex::read(&package).unwrap_or_default(), package))
    };
    let beside = entries(path.parent().unwrap_or(path)).unwrap_or_default();
    let mut neighbours: Vec<_> = beside.into_iter().filter_map(open).collect();
    let (mut lacking, mut seen) = (Vec::new(), HashSet::new());
    let own = (text::fold(&file_name(path)), PackageIndex::read(&packages[0]).unwrap_or_default());
    neighbours.push((own.0, own.1, packages[0].clone()));
    needed.reverse();
    while let Some(wanted) = needed.pop() {
        if !seen.insert(wanted.clone()) {
            continue;
        }
        let (id, title) = (text::fold(&wanted.id), text::fold(&wanted.title));
        let by_id = neighbours.iter().find(|(name, ..)| !id.is_empty() && name.contains(&id));
        let titled = |index: &PackageIndex| !title.is_empty() && text::fold(&index.title) == title;
        match by_id.or_else(|| neighbours.iter().find(|(_, index, _)| titled(index))) {
            Some((_, index, package)) => {
                packages.push(package.clone());
                needed.extend(index.dependencies.iter().cloned());
            }
            None => lacking.push(wanted),
        }
    }
    if !lacking.is_empty() {
        packages.extend(neighbours.into_iter().map(|(.., package)| package));
    }
    lacking
}
