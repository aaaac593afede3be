//! The options that the page may set, as the command declares them.

use std::sync::LazyLock;

use clap::{Arg, ArgAction, Args, Command};
use serde::Serialize;

use crate::cli::job::FileFlags;
use crate::cli::{exact, solve};
use crate::question::spec::Spec;

/// The heading of the flags that have none.
const RUN: &str = "The run";

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Offered {
    #[serde(skip)]
    pub id: String,
    pub name: String,
    heading: String,
    help: String,
    placeholder: String,
    default: Option<String>,
    /// Each with its help.
    choices: Vec<(String, String)>,
    pub is_switch: bool,
    pub takes_file: bool,
    takes_several: bool,
    #[serde(skip)]
    pub delimiter: Option<char>,
    /// Whether `exact` lacks it.
    #[serde(skip)]
    pub is_of_solve: bool,
}

/// All flags of `solve` but those that name its own files. Those that ask the question come first.
pub(super) static OFFERED: LazyLock<Vec<Offered>> = LazyLock::new(|| {
    let [all, files, exact, spec] = [
        solve::Arguments::augment_args,
        FileFlags::augment_args,
        exact::Arguments::augment_args,
        Spec::augment_args,
    ]
    .map(|declare| declare(Command::new("")));
    let has = |command: &Command, arg: &Arg| {
        command.get_arguments().any(|own| own.get_id() == arg.get_id())
    };
    let mut flags = Vec::from_iter(all.get_arguments().filter(|arg| !has(&files, arg)));
    flags.sort_by_key(|arg| {
        (!has(&spec, arg), arg.get_help_heading().is_none() || !has(&exact, arg))
    });
    flags.into_iter().map(|arg| Offered::new(arg, !has(&exact, arg))).collect()
});

impl Offered {
    fn new(arg: &Arg, is_of_solve: bool) -> Self {
        let text = |help: Option<&clap::builder::StyledStr>| {
            help.map(ToString::to_string).unwrap_or_default()
        };
        let placeholder = arg
            .get_value_names()
            .and_then(<[_]>::first)
            .map(ToString::to_string)
            .unwrap_or_default();
        let (is_switch, delimiter) = (!arg.get_action().takes_values(), arg.get_value_delimiter());
        let choices = match arg.is_hide_possible_values_set() {
            true => placeholder.split('|').map(|word| (word.into(), String::new())).collect(),
            false => arg
                .get_possible_values()
                .iter()
                .map(|own| (own.get_name().into(), text(own.get_help())))
                .collect(),
        };
        Self {
            id: arg.get_id().to_string(),
            name: arg.get_long().unwrap_or_default().into(),
            heading: arg.get_help_heading().unwrap_or(RUN).into(),
            help: text(arg.get_help()),
            default: arg.get_default_values().first().map(|own| own.to_string_lossy().into()),
            takes_file: placeholder.ends_with("FILE") || placeholder == "SOLUTION",
            takes_several: matches!(arg.get_action(), ArgAction::Append) && delimiter.is_none(),
            placeholder,
            choices,
            is_switch,
            delimiter,
            is_of_solve,
        }
    }

    pub fn named(name: &str) -> Option<&'static Self> {
        OFFERED.iter().find(|own| own.name == name)
    }
}
