//! Holds the code to the tables in the manual.

mod support;

use std::fs;
use std::path::Path;

use support::{names_in, repository, transformations};

/// The names in the first column of the table under a heading.
fn first_column(page: &str, heading: &str) -> Vec<String> {
    let text = fs::read_to_string(repository(page)).expect("the page can be read");
    let section =
        text.split("\n## ").find(|section| section.starts_with(heading)).expect("the heading is there");
    section.lines().filter_map(|line| line.strip_prefix("| `")?.split('`').next()).map(String::from).collect()
}

fn all_text(path: &Path) -> String {
    if path.is_dir() {
        names_in(path).iter().map(|name| all_text(&path.join(name))).collect()
    } else {
        fs::read_to_string(path).expect("a source file can be read")
    }
}

#[test]
fn each_folder_imports_only_from_those_above_it() {
    let order = first_column("docs/architecture.md", "Code map");
    let mut listed = order.clone();
    listed.sort();
    assert_eq!(
        Vec::from_iter(names_in(&repository("src")).into_iter().filter(|name| !name.ends_with(".rs"))),
        listed
    );
    for (row, folder) in order.iter().enumerate() {
        for path in all_text(&repository("src").join(folder)).split("crate::").skip(1) {
            let end = if path.starts_with('{') {
                path.find(';')
            } else {
                path.find(|c: char| !c.is_alphanumeric())
            };
            let words = path[..end.unwrap_or(path.len())].split(|c: char| !c.is_alphanumeric());
            let lower: Vec<_> =
                words.filter(|word| order[row + 1..].iter().any(|later| later == word)).collect();
            assert!(lower.is_empty(), "{folder} imports {lower:?}");
        }
    }
}

#[test]
fn every_transformation_is_listed_in_its_order() {
    assert_eq!(first_column("docs/optimiser.md", "Transformations"), transformations());
}

#[test]
fn each_part_of_the_optimiser_imports_only_from_those_above_it() {
    let order = first_column("docs/optimiser.md", "Code map");
    for (row, part) in order.iter().enumerate() {
        let text = all_text(&repository("src/optimize").join(part));
        let is_file = part.ends_with(".rs");
        for later in order[row + 1..].iter().map(|later| later.trim_end_matches(".rs")) {
            let imports = text.contains(&format!("optimize::{later}::"))
                || (is_file && text.contains(&format!("super::{later}::")));
            assert!(!imports, "{part} imports {later}");
        }
    }
    assert_eq!(order.len() + 1, names_in(&repository("src/optimize")).len(), "all but mod.rs are listed");
}
