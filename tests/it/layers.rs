//! Imports point down, and no folders import each other. `docs/contributing.md` has the layers.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use syn::visit::{self, Visit};

const LAYERS: [&[&str]; 12] = [
    &["support"],
    &["graph"],
    &["ground"],
    &["question"],
    &["model", "formats"],
    &["kernel"],
    &["search", "proof"],
    &["engine"],
    &["solution", "drawing"],
    &["api"],
    &["cli"],
    &["bindings"],
];

/// These see the model, and never the graph or a problem's name.
const ON_THE_MODEL: [&str; 4] = ["kernel", "search", "proof", "engine"];
const UNSEEN_WORDS: [&str; 8] = [
    "Independent",
    "Graph",
    "Problem",
    "Variant",
    "WeaklyConnected",
    "Plain",
    "Total",
    "Connected",
];

type Module = Vec<String>;

/// Every path that a file names, from the root of the crate.
struct Paths {
    module: Module,
    found: Vec<Module>,
    words: BTreeSet<String>,
    /// Whether a match on a kind has an arm that would take a new one.
    has_open_match: bool,
}

impl Paths {
    fn note(&mut self, path: &[String]) {
        let ups = path.iter().take_while(|name| *name == "super").count();
        self.found.push(match path.first().map(String::as_str) {
            Some("crate") => path[1..].to_vec(),
            _ => [&self.module[..self.module.len() - ups], &path[ups..]].concat(),
        });
    }

    fn note_tree(&mut self, prefix: &[String], tree: &syn::UseTree) {
        let with = |name: &syn::Ident| [prefix, &[name.to_string()]].concat();
        match tree {
            syn::UseTree::Path(path) => self.note_tree(&with(&path.ident), &path.tree),
            syn::UseTree::Name(name) => self.note(&with(&name.ident)),
            syn::UseTree::Rename(rename) => self.note(&with(&rename.ident)),
            syn::UseTree::Glob(_) => self.note(prefix),
            syn::UseTree::Group(group) => {
                group.items.iter().for_each(|tree| self.note_tree(prefix, tree))
            }
        }
    }
}

impl Visit<'_> for Paths {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.note_tree(&[], &item.tree);
    }

    fn visit_ident(&mut self, word: &syn::Ident) {
        self.words.insert(word.to_string());
    }

    fn visit_expr_match(&mut self, choice: &syn::ExprMatch) {
        let named = |arm: &syn::Arm| {
            let mut pattern = Self {
                module: self.module.clone(),
                found: Vec::new(),
                words: BTreeSet::new(),
                has_open_match: false,
            };
            pattern.visit_pat(&arm.pat);
            [
                "Cover",
                "Spanning",
                "Linked",
                "Exclusive",
                "Backup",
                "Share",
                "Budget",
                "Partial",
                "Capacity",
                "ServedShare",
                "ServedBudget",
                "Served",
                "Backhaul",
                "Tree",
            ]
            .iter()
            .any(|&kind| pattern.words.contains(kind))
        };
        self.has_open_match |= choice.arms.iter().any(named) && !choice.arms.iter().all(named);
        visit::visit_expr_match(self, choice);
    }

    fn visit_visibility(&mut self, _: &syn::Visibility) {}

    fn visit_item_mod(&mut self, item: &syn::ItemMod) {
        self.module.push(item.ident.to_string());
        visit::visit_item_mod(self, item);
        self.module.pop();
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.note(&Vec::from_iter(path.segments.iter().map(|part| part.ident.to_string())));
        visit::visit_path(self, path);
    }

    /// The arguments of `format!` and its like are expressions too.
    fn visit_macro(&mut self, call: &syn::Macro) {
        let list = syn::punctuated::Punctuated::<syn::Expr, syn::Token![,]>::parse_terminated;
        call.parse_body_with(list).iter().flatten().for_each(|argument| self.visit_expr(argument));
    }
}

/// The source of each module, and whether the module is a folder.
type Sources = BTreeMap<Module, (String, bool)>;

fn collect(folder: &Path, module: &[String], sources: &mut Sources) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let own = [module, &[name.into()]].concat();
        match name {
            _ if path.is_dir() => collect(&path, &own, sources),
            "lib" | "main" | "testing" if module.is_empty() => {}
            "mod" => _ = sources.insert(module.into(), (fs::read_to_string(&path).unwrap(), true)),
            _ => _ = sources.insert(own, (fs::read_to_string(&path).unwrap(), false)),
        }
    }
}

fn faults(sources: &Sources) -> BTreeSet<String> {
    let layer = |name: &String| LAYERS.iter().position(|layer| layer.contains(&name.as_str()));
    let (mut faults, mut imports) = (BTreeSet::new(), BTreeSet::new());
    for (module, (source, _)) in sources {
        let mut paths = Paths {
            module: module.clone(),
            found: Vec::new(),
            words: BTreeSet::new(),
            has_open_match: false,
        };
        paths.visit_file(&syn::parse_file(source).unwrap());
        let own = layer(&module[0]).unwrap_or_else(|| panic!("{} has no layer", module[0]));
        for path in paths.found.iter().filter(|path| path[0] != module[0] && path[0] != "testing") {
            // A path with no layer is a re-export from the root, which hides where it points.
            if layer(&path[0]).is_none_or(|other| other >= own) {
                faults.insert(format!("{} imports {}", module.join("::"), path.join("::")));
            }
        }
        if ON_THE_MODEL.contains(&module[0].as_str()) && !module.contains(&"tests".into()) {
            let words = UNSEEN_WORDS.into_iter().filter(|&word| paths.words.contains(word));
            let folder = ["graph", "question"]
                .into_iter()
                .find(|name| paths.found.iter().any(|path| path[0] == *name));
            faults.extend(
                words.chain(folder).map(|word| format!("{} sees {word}", module.join("::"))),
            );
        }
        if paths.has_open_match {
            faults.insert(format!("{} has a wildcard for a kind", module.join("::")));
        }
        for path in &paths.found {
            let fork = module.iter().zip(path).take_while(|(a, b)| a == b).count() + 1;
            if let Some((from, to)) = module.get(..fork).zip(path.get(..fork))
                && sources.contains_key(to)
            {
                imports.insert((from.to_vec(), to.to_vec()));
            }
        }
    }
    for (folder, _) in sources.iter().filter(|(_, (_, is_folder))| *is_folder) {
        let mut reached = vec![folder];
        for at in 0.. {
            let Some(&next) = reached.get(at) else { break };
            for (_, to) in imports.iter().filter(|(from, _)| from == next) {
                if to == folder {
                    faults.insert(format!("{} is in a cycle", folder.join("::")));
                } else if !reached.contains(&to) {
                    reached.push(to);
                }
            }
        }
    }
    faults
}

#[test]
fn imports_point_down_and_methods_see_only_the_model() {
    let mut sources = Sources::new();
    collect(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &[], &mut sources);
    assert!(sources.len() > 100);
    assert_eq!(faults(&sources), BTreeSet::new());
}

#[test]
fn the_check_finds_each_kind_of_fault() {
    let folders = [
        ("graph", "use crate::{support::Rng, engine::Run};"),
        ("search", "fn f() { println!(\"{}\", super::proof::bound()); }"),
        ("kernel", "use crate::Graph;"),
        ("proof", "fn f(of: Problem) { match kind { Kind::Cover => 1, _ => 2 }; }"),
        ("engine::a", "use super::b::B;"),
        ("engine::b", "use crate::engine::a::A;"),
    ];
    let source = |(name, source): (&str, &str)| {
        (name.split("::").map(String::from).collect(), (source.into(), true))
    };
    let expected = [
        "engine::a is in a cycle",
        "engine::b is in a cycle",
        "graph imports engine::Run",
        "kernel imports Graph",
        "proof has a wildcard for a kind",
        "proof sees Problem",
        "search imports proof::bound",
    ];
    assert_eq!(Vec::from_iter(faults(&folders.map(source).into())), expected);
}
