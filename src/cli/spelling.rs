//! The options that a message can be about, and how each front spells them.
//!
//! A message names an option by its flag, as in `--header yes`. Whatever comes from the user stands
//! in double quotes, and so is never taken for one.

use std::sync::LazyLock;

use clap::{Arg, Command, CommandFactory};

use crate::support::error::Error;

static COMMAND: LazyLock<Command> = LazyLock::new(super::Arguments::command);

/// Values that a flag takes by name, though it takes others too.
const WORDS: [(&str, &str); 3] =
    [("candidates-in", "rows columns"), ("cost", "weight"), ("header", "yes no")];

impl Error {
    /// The options that it is about or that it advises, by the names of their flags.
    ///
    /// ```
    /// let mut options = fpls_par::SolveOptions::default();
    /// options.threads = Some(0);
    /// let refusal = fpls_par::solve(&fpls_par::Graph::from_edges([(1, 2)])?, &options);
    /// assert_eq!(refusal.unwrap_err().options(), ["threads"]);
    /// # Ok::<(), fpls_par::Error>(())
    /// ```
    pub fn options(&self) -> Vec<&'static str> {
        match self {
            Self::Read(error) => named_in(error.cause()),
            other => named_in(&other.to_string()),
        }
    }

    /// The message, with the options spelt as Python's keywords.
    #[doc(hidden)]
    pub fn with_keywords(&self) -> String {
        match self {
            Self::Read(error) => error.sentence(&with_keywords(error.cause())),
            other => with_keywords(&other.to_string()),
        }
    }
}

/// An option in a message.
struct Mention<'a> {
    /// What stands between the last mention and this one.
    before: &'a str,
    name: &'static str,
    is_switch: bool,
    value: Option<&'a str>,
    is_example: bool,
}

fn declared(flag: &str) -> Option<(&'static str, &'static Arg)> {
    let mut all = COMMAND.get_subcommands().flat_map(Command::get_arguments);
    all.find_map(|arg| Some((arg.get_long().filter(|&name| name == flag)?, arg)))
}

fn is_named_value(name: &str, arg: &Arg, word: &str) -> bool {
    match WORDS.iter().find(|(own, _)| *own == name) {
        Some((_, words)) => words.split(' ').any(|known| known == word),
        None => arg.get_possible_values().iter().any(|value| value.get_name() == word),
    }
}

/// The length of the quotation with which the text starts.
fn quotation(text: &str) -> Option<usize> {
    let mut is_escaped = false;
    let end = text.strip_prefix('"')?.find(|c| {
        let ends = c == '"' && !is_escaped;
        is_escaped = c == '\\' && !is_escaped;
        ends
    });
    end.map(|end| end + 2)
}

/// Each mention, and what follows the last.
fn mentions(mut message: &str) -> (Vec<Mention<'_>>, &str) {
    let (mut found, mut at, mut is_in_examples) = (Vec::new(), 0, false);
    while let Some(next) = message[at..].find(['"', '-']) {
        at += next;
        let flag = message[at..].strip_prefix("--").unwrap_or("");
        let flag = flag.split(|c: char| !c.is_ascii_lowercase() && c != '-').next().unwrap_or("");
        // A whole command, as in `verify --prove`, is the same for every front.
        let lead = message[..at].rsplit_once('`').map_or("", |(_, lead)| lead.trim_end());
        let is_option = |flag: &&str| !flag.is_empty() && COMMAND.find_subcommand(lead).is_none();
        let Some((name, arg)) = Some(flag).filter(is_option).and_then(declared) else {
            at += quotation(&message[at..]).unwrap_or(1);
            continue;
        };
        let (before, rest) = (&message[..at], &message[at + 2 + name.len()..]);
        is_in_examples = before.ends_with("as in ") || is_in_examples && before.ends_with(" or ");
        let after_blank = rest.strip_prefix(' ').unwrap_or("");
        let word =
            after_blank.split([' ', ';', '`', ')']).next().unwrap_or("").trim_end_matches(',');
        let word = quotation(after_blank).map_or(word, |length| &after_blank[..length]);
        let is_switch = !arg.get_action().takes_values();
        // Other text is a value if it is quoted, a placeholder in capitals, a number, a list or an example.
        let is_text = is_in_examples || word.contains(|c: char| !c.is_lowercase() && c != '-');
        let is_value = !is_switch && (is_text || is_named_value(name, arg, word));
        let value = Some(word).filter(|word| is_value && !word.is_empty());
        (message, at) = (&rest[value.map_or(0, |value| value.len() + 1)..], 0);
        found.push(Mention { before, name, is_switch, value, is_example: is_in_examples });
    }
    (found, message)
}

/// The options that the message names, in order, each once.
fn named_in(message: &str) -> Vec<&'static str> {
    let names = mentions(message).0.into_iter().map(|mention| mention.name);
    indexmap::IndexSet::<_>::from_iter(names).into_iter().collect()
}

/// An option that a message names, and what to give it if the message knows that.
#[derive(Debug, PartialEq, serde::Serialize)]
pub(super) struct Setting {
    pub name: &'static str,
    /// A switch takes none. `None` stands for a placeholder, an untried example or no value at all.
    pub values: Option<Vec<String>>,
}

/// Each group of options that stand side by side in the message, as they are meant to be given together.
pub(super) fn advice(error: &Error) -> Vec<Vec<Setting>> {
    let (message, tried) = match error {
        Error::Read(error) => (error.cause().into(), error.offers()),
        other => (other.to_string(), &[][..]),
    };
    let mut groups: Vec<Vec<Setting>> = Vec::new();
    for Mention { before, name, is_switch, value, is_example } in mentions(&message).0 {
        let is_known = |value: &&str| {
            let is_placeholder = value.rsplit('=').next().is_some_and(|last| {
                last.contains(char::is_uppercase)
                    && !last.contains(|c: char| c.is_lowercase() || c.is_numeric() || c == '"')
            });
            let is_tried = tried.iter().any(|offer| offer.contains(&format!("--{name} {value}")));
            is_tried && name != "radius" || !is_placeholder && !is_example
        };
        let value = value
            .filter(is_known)
            .map(|value| serde_json::from_str(value).unwrap_or_else(|_| value.into()));
        let setting = Setting {
            name,
            values: if is_switch { Some(Vec::new()) } else { value.map(|own| vec![own]) },
        };
        match groups.last_mut().filter(|_| before == " ") {
            Some(group) => group.push(setting),
            None => groups.push(vec![setting]),
        }
    }
    groups
}

/// The user's own texts that a message quotes.
pub(super) fn quotations(mut message: &str) -> Vec<String> {
    let mut found = Vec::new();
    while let Some((start, length)) =
        message.find('"').and_then(|at| Some((at, quotation(&message[at..])?)))
    {
        found.extend(serde_json::from_str::<String>(&message[start..start + length]));
        message = &message[start + length..];
    }
    found
}

/// The message with each flag as a keyword of Python's, as in `header=True`.
pub fn with_keywords(message: &str) -> String {
    let (mentions, rest) = mentions(message);
    let spelt = mentions.into_iter().map(|Mention { before, name, is_switch, value, .. }| {
        let is_literal = |value: &str| {
            value.starts_with('"')
                || value.parse::<f64>().is_ok()
                || value.len() == 1 && value != value.to_lowercase()
        };
        let value = match value {
            None if is_switch => "=True".into(),
            None => String::new(),
            Some("yes") => "=True".into(),
            Some("no") => "=False".into(),
            Some(value) if is_literal(value) => format!("={value}"),
            Some(value) => format!("={value:?}"),
        };
        format!("{before}{}{value}", name.replace('-', "_"))
    });
    spelt.chain([rest.into()]).collect()
}

#[test]
fn flags_become_keywords_and_the_users_own_text_stays() {
    for (message, spelt) in [
        ("give --header yes or --ignore-counts", "give header=True or ignore_counts=True"),
        ("--threads must lie between", "threads must lie between"),
        ("no --share; `verify --prove` does", "no share; `verify --prove` does"),
        ("--failures is for one hop", "failures=True is for one hop"),
        (
            "as in --columns a,b or --id name; or --radius R",
            r#"as in columns="a,b" or id="name"; or radius=R"#,
        ),
        (
            r#"no vertex "--header yes"; give --sheet "a \" b""#,
            r#"no vertex "--header yes"; give sheet="a \" b""#,
        ),
        (
            "--components largest keeps a --- b and --features",
            r#"components="largest" keeps a --- b and --features"#,
        ),
    ] {
        assert_eq!(with_keywords(message), spelt);
    }
    assert_eq!(named_in(r#"--wp and "--id" and --hops 2, or --wp"#), ["wp", "hops"]);
}

#[test]
fn advice_has_only_the_values_that_are_meant() {
    let words = |error: Error| {
        let word = |own: &Setting| format!("{}{:?}", own.name, own.values);
        Vec::from_iter(advice(&error).iter().map(|group| String::from_iter(group.iter().map(word))))
    };
    let said = |message: &str| words(Error::Invalid(message.into()));
    assert_eq!(
        said("give --radius R, or --format edges"),
        ["radiusNone", r#"formatSome(["edges"])"#]
    );
    assert_eq!(
        said("as in --crs EPSG:2263; --skip-unreachable plans"),
        ["crsNone", "skip-unreachableSome([])"]
    );
    assert_eq!(said(r#"--max NAME=X or --sheet "A b""#), ["maxNone", r#"sheetSome(["A b"])"#]);
    let tried = crate::support::error::Fault::new("unclear")
        .offering("as in", vec!["--columns X,Y --id 1".into()]);
    assert_eq!(words(tried.in_file("a")), [r#"columnsSome(["X,Y"])idSome(["1"])"#]);
}
