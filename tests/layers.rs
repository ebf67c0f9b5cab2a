//! The core's layers import one way, and no folder of it, of the C ABI or of `maxcover-io` has a cycle of imports.
//!
//! A name counts as imported from the module that defines it, whatever re-exports it passes through. A module written
//! inline is part of its file, and unit tests are left out.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::PathBuf;

use proc_macro2::{Delimiter, TokenStream, TokenTree};

type Path = Vec<String>;

#[derive(Default)]
struct Module {
    /// Its submodules, in the order of their declarations.
    children: Vec<String>,
    inline: bool,
    /// Every path that it mentions but to re-export it, and those of them that a `use` gives a name.
    paths: Vec<Path>,
    names: BTreeMap<String, Path>,
}

struct Crate<'a> {
    modules: BTreeMap<Path, Module>,
    /// The source of a module that has a file of its own.
    read: &'a dyn Fn(&Path) -> String,
}

fn join(path: &[String], name: &str) -> Path {
    [path, &[name.to_owned()]].concat()
}

fn is(token: Option<&TokenTree>, text: &str) -> bool {
    token.is_some_and(|token| !matches!(token, TokenTree::Group(_)) && token.to_string() == text)
}

impl<'a> Crate<'a> {
    fn new(read: &'a dyn Fn(&Path) -> String) -> Self {
        let mut this = Self { modules: BTreeMap::new(), read };
        this.scan(&vec![], read(&vec![]).parse().unwrap());
        this
    }

    fn module(&mut self, path: &Path) -> &mut Module {
        self.modules.entry(path.clone()).or_default()
    }

    fn scan(&mut self, here: &Path, stream: TokenStream) {
        self.module(here);
        let tokens: Vec<TokenTree> = stream.into_iter().collect();
        let (mut rest, mut for_tests) = (&tokens[..], false);
        while let [token, after @ ..] = rest {
            rest = match (token, after) {
                (_, [TokenTree::Ident(name), body, after @ ..]) if is(Some(token), "mod") => {
                    let child = join(here, &name.to_string());
                    if !std::mem::take(&mut for_tests) {
                        self.module(here).children.push(name.to_string());
                        match body {
                            TokenTree::Group(body) => {
                                self.module(&child).inline = true;
                                self.scan(&child, body.stream());
                            }
                            _ => self.scan(&child, (self.read)(&child).parse().unwrap()),
                        }
                    }
                    after
                }
                (_, [TokenTree::Group(_), keyword, after @ ..] | [keyword, after @ ..])
                    if is(Some(token), "pub") && is(Some(keyword), "use") =>
                {
                    let mentioned = self.module(here).paths.len();
                    let after = self.scan_path(here, vec![], after, true);
                    self.module(here).paths.truncate(mentioned);
                    after
                }
                (_, [TokenTree::Ident(_), ..]) if is(Some(token), "use") => self.scan_path(here, vec![], after, true),
                (TokenTree::Ident(_), _) if is(after.first(), ":") && is(after.get(1), ":") => {
                    self.scan_path(here, vec![], rest, false)
                }
                (TokenTree::Group(group), _) if group.delimiter() == Delimiter::Bracket => {
                    for_tests |= group.stream().to_string().replace(' ', "") == "cfg(test)";
                    self.scan(here, group.stream());
                    after
                }
                (TokenTree::Group(group), _) => {
                    for_tests &= group.delimiter() != Delimiter::Brace;
                    self.scan(here, group.stream());
                    after
                }
                _ => {
                    for_tests &= !is(Some(token), ";");
                    after
                }
            };
        }
    }

    /// Records the path, or the tree of paths, that the tokens start with. Returns those that follow.
    fn scan_path<'t>(
        &mut self,
        here: &Path,
        mut path: Path,
        mut tokens: &'t [TokenTree],
        used: bool,
    ) -> &'t [TokenTree] {
        while let [TokenTree::Ident(name), rest @ ..] = tokens {
            path.extend(Some(name.to_string()).filter(|name| name != "self"));
            tokens = rest;
            if !is(rest.first(), ":") || !is(rest.get(1), ":") {
                break;
            }
            tokens = &rest[2..];
            if let [TokenTree::Group(group), rest @ ..] = tokens {
                let inner: Vec<TokenTree> = group.stream().into_iter().collect();
                for branch in inner.split(|token| is(Some(token), ",")).filter(|branch| !branch.is_empty()) {
                    self.scan_path(here, path.clone(), branch, used);
                }
                return rest;
            }
        }
        let alias = tokens.get(1).filter(|_| is(tokens.first(), "as")).map(TokenTree::to_string);
        // `use name;` makes a macro an item of the module that defines it.
        if let Some(name) = alias.or(path.last().cloned()).filter(|_| used && path.len() > 1) {
            self.module(here).names.insert(name, path.clone());
        }
        self.module(here).paths.push(path);
        tokens
    }

    /// The module that defines what a path names, and whether it names that module itself. A path that leads out of the
    /// crate stays where it is.
    fn resolve(&self, from: &Path, path: &[String]) -> (Path, bool) {
        let mut at = from.clone();
        for (index, name) in path.iter().enumerate() {
            let module = &self.modules[&at];
            // A module and a function may share a name, and only the module can have more of a path after it.
            let is_child = module.children.contains(name);
            match module.names.get(name).filter(|target| !(is_child && index + 1 < path.len()) && *target != path) {
                _ if name == "crate" => at.clear(),
                _ if name == "super" => _ = at.pop(),
                Some(target) => match self.resolve(&at, target) {
                    (module, true) => at = module,
                    item => return item,
                },
                None if is_child => at.push(name.clone()),
                None => return (at, false),
            }
        }
        (at, true)
    }

    fn file<'p>(&self, mut module: &'p [String]) -> &'p [String] {
        while self.modules[module].inline {
            module = &module[..module.len() - 1];
        }
        module
    }

    /// The imports within each folder: from a submodule, with all that is under it, or from the folder's own file.
    fn imports(&self) -> BTreeSet<(Path, Path)> {
        let mut imports = BTreeSet::new();
        for (from, module) in &self.modules {
            for (to, _) in module.paths.iter().map(|path| self.resolve(from, path)) {
                let (from, to) = (self.file(from), self.file(&to));
                let shared = from.iter().zip(to).take_while(|(first, second)| first == second).count();
                let member = |path: &[String]| join(&path[..shared], path.get(shared).map_or("mod", |name| name));
                imports.extend((from != to).then(|| (member(from), member(to))));
            }
        }
        imports
    }

    /// The imports that go to a layer that the crate's root declares later.
    fn upward(&self) -> Vec<String> {
        let rank = |path: &Path| self.modules[&vec![]].children.iter().position(|layer| *path == [layer.clone()]);
        describe(
            self.imports()
                .iter()
                .filter(|(from, to)| rank(from).is_some_and(|from| rank(to).is_none_or(|to| to > from))),
        )
    }

    /// The imports that lie on a cycle, or between two.
    fn cyclic(&self) -> Vec<String> {
        let mut imports = self.imports();
        loop {
            let (sources, targets): (BTreeSet<_>, BTreeSet<_>) = imports.iter().cloned().unzip();
            let before = imports.len();
            imports.retain(|(from, to)| targets.contains(from) && sources.contains(to));
            if imports.len() == before {
                return describe(imports.iter());
            }
        }
    }
}

fn describe<'i>(imports: impl Iterator<Item = &'i (Path, Path)>) -> Vec<String> {
    imports.map(|(from, to)| format!("{} -> {}", from.join("/"), to.join("/"))).collect()
}

/// Reads the modules of the crate whose root is in this folder of the repository.
fn sources(folder: &str) -> impl Fn(&Path) -> String {
    let root = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join(folder);
    move |module| {
        let path = root.join(PathBuf::from_iter(module));
        let files = [path.with_extension("rs"), path.join("mod.rs"), path.join("lib.rs")];
        files.iter().find_map(|file| fs::read_to_string(file).ok()).unwrap_or_else(|| panic!("no file for {module:?}"))
    }
}

#[test]
fn the_core_imports_one_way() {
    let read = sources("src");
    let core = Crate::new(&read);
    assert!(core.imports().len() > 100, "only {} imports were found", core.imports().len());
    assert_eq!((core.upward(), core.cyclic()), (vec![], vec![]));
}

#[test]
fn the_c_abi_has_no_cycle_of_imports() {
    let read = sources("ffi/src");
    let abi = Crate::new(&read);
    assert!(abi.imports().len() > 30, "only {} imports were found", abi.imports().len());
    assert_eq!(abi.cyclic(), Vec::<String>::new());
}

#[test]
fn the_readers_and_writers_have_no_cycle_of_imports() {
    let read = sources("io/src");
    let io = Crate::new(&read);
    assert!(io.imports().len() > 100, "only {} imports were found", io.imports().len());
    assert_eq!(io.cyclic(), Vec::<String>::new());
}

#[test]
fn each_way_to_import_backward_is_found() {
    let faults = |inner: &str| {
        let read = |module: &Path| {
            String::from(match &module.join("/")[..] {
                "" => "mod low; mod high; pub use high::C;",
                "low" => "mod a; pub mod b; pub(crate) use b::B as Alias; struct Own(a::A);",
                "low/a" => inner,
                "low/b" => "use super::a::A;",
                "high" => "mod c; pub use c::{C, D};",
                _ => "use crate::low::b;",
            })
        };
        let example = Crate::new(&read);
        (example.upward(), example.cyclic())
    };
    for harmless in [
        "use core::mem; // crate::C",
        "#[cfg(test)] mod tests { use crate::C; }",
        "mod own { use super::A; } use own::X;",
    ] {
        assert_eq!(faults(harmless), (vec![], vec![]));
    }
    for upward in ["use crate::high::D;", "use crate::{C as E};", "fn f() { g!(super::super::C::new()) }"] {
        assert_eq!(faults(upward), (vec!["low -> high".into()], vec!["high -> low".into(), "low -> high".into()]));
    }
    for sideways in [
        "use super::b::*;",
        "mod own { use crate::low::b::B; }",
        "use super::Alias;",
        "use crate::low::{self}; type T = low::b::B;",
    ] {
        assert!(faults(sideways).1.contains(&"low/a -> low/b".into()), "{sideways}");
    }
    assert!(faults("use super::Own;").1.contains(&"low/a -> low/mod".into()));
}
