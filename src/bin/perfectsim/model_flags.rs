//! Each model's command, made from its entry in the catalogue, and the way back from flags to a model.

use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgGroup, ArgMatches, Command};
use perfectsim::catalog::front::{ALGORITHM, ENTRIES, Entry, Parameter, Place, Type, Value};
use perfectsim::catalog::{Arguments, Model, Refusal};
use perfectsim::io::read::Source;
use perfectsim::io::{self, LoadError};

use crate::failure::Failure;
use crate::message;

/// Gives `parent` a subcommand for each model.
pub fn with_models(parent: Command) -> Command {
    parent
        .subcommands(ENTRIES.iter().copied().map(command))
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommand_value_name("MODEL")
        .subcommand_help_heading("Models")
        .disable_help_subcommand(true)
}

/// The flag that belongs to every model, and may stand before its name like the flags of a run.
pub fn algorithm() -> Arg {
    flag(&ALGORITHM, ENTRIES[0]).global(true)
}

fn command(entry: &'static Entry) -> Command {
    let parameters = || {
        entry
            .all_parameters()
            .filter(|parameter| parameter.name != ALGORITHM.name)
    };
    let mut groups: Vec<_> = parameters()
        .filter_map(|parameter| parameter.group)
        .collect();
    groups.dedup();
    Command::new(entry.name)
        .about(entry.law)
        .long_about(format!(
            "{}\n\n{} Columns: {}",
            entry.law, entry.details, entry.columns
        ))
        .args(parameters().map(|parameter| flag(parameter, entry)))
        .groups(
            groups
                .iter()
                .map(|group| ArgGroup::new(group.name).required(group.is_required)),
        )
}

fn flag(parameter: &'static Parameter, entry: &Entry) -> Arg {
    let &Parameter { name, takes, .. } = parameter;
    let placeholder = parameter.placeholder.or(match takes {
        Type::Sides => Some("RxC"),
        Type::Assignments => Some("NODE=VALUE,…"),
        Type::Scalars => Some("NAME=VALUE,…"),
        _ => takes.is_data().then_some("FILE"),
    });
    let flag = Arg::new(name)
        .long(name)
        .help(parameter.help)
        .help_heading(parameter.heading)
        .visible_aliases(parameter.alias)
        .groups(parameter.group.map(|group| group.name))
        .required(parameter.is_required);
    if matches!(takes, Type::Switch) {
        return flag.action(ArgAction::SetTrue);
    }
    let flag = flag
        .value_name(placeholder.map_or_else(|| name.to_uppercase().replace('-', "_"), String::from))
        .default_values(parameter.default);
    let checked = move |text: &str| Value::parse(takes, text).map(|_| text.to_owned());
    let choices = |flag: Arg, names: Vec<&'static str>| {
        flag.ignore_case(true)
            .value_parser(PossibleValuesParser::new(names))
    };
    match takes {
        Type::Choice(names) => choices(flag, names.into()),
        Type::Method => choices(flag, entry.method_names().collect()),
        Type::Variables => flag
            .action(ArgAction::Append)
            .value_parser(clap::value_parser!(PathBuf)),
        Type::Assignments | Type::Scalars | Type::Texts => {
            flag.action(ArgAction::Append).value_parser(checked)
        }
        _ if takes.is_data() => flag.value_parser(clap::value_parser!(PathBuf)),
        _ => flag.allow_hyphen_values(true).value_parser(checked),
    }
}

/// The model that a command names, and the files that it was read from.
pub fn build(parent: &ArgMatches) -> Result<(Model, Vec<PathBuf>), Failure> {
    let named =
        |(name, matches)| Some((*ENTRIES.iter().find(|entry| entry.name == name)?, matches));
    let (entry, matches): (_, &ArgMatches) = parent
        .subcommand()
        .and_then(named)
        .ok_or_else(|| Failure::input("name a model"))?;
    let (mut arguments, mut files) = (Arguments::of(entry, 1), Vec::new());
    for &Parameter { name, takes, .. } in entry.all_parameters() {
        let is_known = matches.ids().any(|id| id == name);
        if !is_known || matches.value_source(name) != Some(ValueSource::CommandLine) {
            continue;
        }
        if takes.is_data() {
            files.extend(
                matches
                    .get_many::<PathBuf>(name)
                    .into_iter()
                    .flatten()
                    .map(|path| (name, path.clone())),
            );
        } else if matches!(takes, Type::Switch) {
            arguments.set(name, Value::Switch(true))?;
        } else {
            let texts: Vec<String> = matches
                .get_many(name)
                .into_iter()
                .flatten()
                .cloned()
                .collect();
            arguments.set(name, Value::Text(texts.join(",")))?;
        }
    }

    let sources: Vec<_> = files
        .iter()
        .map(|(name, path)| (*name, Source::Path(path)))
        .collect();
    let notes = io::load(&mut arguments, &sources).map_err(|error| match error {
        LoadError::File(_, error) if error.is_io() => Failure::Io(error.to_string()),
        LoadError::File(_, error) => Failure::input(error),
        LoadError::Refused(refusal) => located(&refusal, &sources),
    })?;
    notes.iter().for_each(message::note);
    let model = arguments
        .build()
        .map_err(|refusal| located(&refusal, &sources))?;
    model.notes().iter().for_each(message::note);
    Ok((model, files.into_iter().map(|(_, path)| path).collect()))
}

/// Spells a refusal's place as a file and its line, or as a flag and its node.
fn located(refusal: &Refusal, sources: &[(&str, Source<'_>)]) -> Failure {
    let (parameter, cause) = (refusal.parameter().unwrap_or_default(), refusal.cause());
    if refusal.cannot_couple() {
        return Failure::Budget(cause.to_owned());
    }
    let file = sources.iter().find(|(name, _)| *name == parameter);
    let place = refusal.place().map(Place::to_string);
    Failure::Input(
        match (file.map(|(_, source)| source.name().display()), place) {
            (Some(file), Some(place)) => format!("{file}, {place}: {cause}"),
            (Some(file), None) => format!("{file}: {cause}"),
            (None, Some(place)) => format!("--{parameter}, {place}: {cause}"),
            (None, None) => cause.into(),
        },
    )
}
