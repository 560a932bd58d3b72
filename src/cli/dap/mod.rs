//! `plc dap`: the debugger, for an editor that speaks the Debug Adapter Protocol.
//!
//! This file gets a program loaded, and `session` then serves its run. There is one thread, and one source.

mod client;
mod inspection;
mod session;

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use plc_driver::{Debugger, Folders, Language, Options, Outcome, Program, Target};
use plc_frontend::decoder::decode;
use plc_frontend::{Conventions, Diagnostic, Format, Source, render};
use plc_middle::Level;
use plc_vm::{Dialect, Limits};
use serde::Deserialize;
use serde_json::json;

use self::client::{Client, Refusal, Request};
use self::session::Session;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Launch {
    program: PathBuf,
    input: Option<PathBuf>,
    language: Option<String>,
    target: Option<String>,
    dialect: Option<String>,
    #[serde(default)]
    exact: bool,
    /// For the program.
    #[serde(default)]
    args: Vec<String>,
    cwd: Option<PathBuf>,
    #[serde(default)]
    stop_on_entry: bool,
    #[serde(default)]
    no_debug: bool,
}

struct Loaded {
    launch: Launch,
    source: Source,
    program: Program,
    input: Option<String>,
}

pub(super) fn dap() {
    let mut client = Client::new();
    while let Some(request) = client.wait() {
        match request.command.as_str() {
            "initialize" => {
                let abilities = client.initialize(&request);
                client.respond(&request, Ok(abilities));
            }
            "launch" => match load(&request, &mut client) {
                Ok(loaded) => {
                    client.respond(&request, Ok(json!({})));
                    return serve(&loaded, client);
                }
                Err(why) => client.respond(&request, Err(why)),
            },
            "disconnect" => return client.respond(&request, Ok(json!({}))),
            _ => client.respond(&request, Err("no program has been launched".to_owned())),
        }
    }
}

fn serve(loaded: &Loaded, client: Client) {
    let limits = Limits {
        host: super::disk::host(&[]),
        arguments: [&[loaded.source.name().to_owned()], &loaded.launch.args[..]].concat(),
        ..Limits::default()
    };
    let mut debugger = Debugger::new(&loaded.program, &loaded.source, limits);
    if let Some(input) = &loaded.input {
        debugger.timeline.feed(input.as_bytes());
        debugger.timeline.close_input();
    }
    Session::new(debugger, &loaded.launch, client).serve();
}

fn load(request: &Request, client: &mut Client) -> Result<Loaded, Refusal> {
    let mut launch: Launch = request.arguments()?;
    let base = launch.cwd.clone().unwrap_or_default();
    launch.program =
        std::path::absolute(base.join(&launch.program)).map_err(|error| error.to_string())?;
    let input = launch
        .input
        .as_ref()
        .map(|path| read(&base.join(path)))
        .transpose()?;
    let (source, outcome) = translate(&launch)?;
    for diagnostic in &outcome.diagnostics {
        client.print(
            "stderr",
            &render(diagnostic, &source, Format::Human { color: false }),
        );
    }
    let Some(program) = outcome.product else {
        let first = outcome
            .diagnostics
            .iter()
            .find(|diagnostic| diagnostic.is_error());
        return Err(first
            .map(|error| render(error, &source, Format::Short))
            .unwrap_or_default());
    };
    let folder = launch
        .cwd
        .as_deref()
        .or(launch.program.parent())
        .unwrap_or(&base);
    std::env::set_current_dir(folder)
        .map_err(|error| format!("cannot enter `{}`: {error}", folder.display()))?;
    Ok(Loaded {
        launch,
        source,
        program,
        input: input.as_deref().map(decode),
    })
}

fn read(path: &Path) -> Result<Vec<u8>, Refusal> {
    fs::read(path).map_err(|error| format!("cannot read `{}`: {error}", path.display()))
}

fn translate(launch: &Launch) -> Result<(Source, Outcome<Program>), Refusal> {
    let name = launch.program.display().to_string();
    let bytes = read(&launch.program)?;
    let refuse = |error: Box<Diagnostic>| error.with_advice();
    let named = launch.language.as_deref().and_then(Language::named);
    // The editor goes by the extension alone, which for Fortran is not enough.
    let language = match Language::of_named_file(&launch.program, &bytes).or(named) {
        Some(language) => Some(language),
        None => Language::of_content(&bytes).map_err(refuse)?,
    };
    let language =
        language.ok_or("cannot tell what language the program is in; name it with `language`")?;
    let conventions = Conventions {
        dialect: language
            .dialects()
            .iter()
            .copied()
            .find(|&dialect| launch.dialect.as_deref() == Some(dialect)),
        is_exact: launch.exact,
        finder: Some(Arc::new(Folders::new(&launch.program, &[]))),
    };
    let source = language
        .decode(&name, &bytes)
        .map_err(refuse)?
        .with(conventions);
    let Language::Source(frontend) = language else {
        let outcome = Program::assemble(&source, Dialect::of(source.text()));
        return Ok((source, outcome));
    };
    let target = match launch.target.as_deref() {
        None | Some("plc") => Target::Plc,
        Some("ewvm") => Target::Ewvm,
        Some(other) => return Err(format!("the target is `plc` or `ewvm`, not `{other}`")),
    };
    let options = Options {
        target,
        level: Level::Direct,
        unchecked: false,
    };
    let Outcome {
        product,
        diagnostics,
    } = plc_driver::compile_stepwise(frontend, &source, options);
    Ok((
        source,
        Outcome {
            product: product.map(Program::load),
            diagnostics,
        },
    ))
}
