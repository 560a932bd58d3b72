//! Times a folder of programs under plc and under the peers that are installed.
//!
//! A program is `NAME.pas`, `NAME.f`, `NAME.fth` or `NAME.lua`; it reads `NAME.in` and must print `NAME.out`.

#![expect(clippy::print_stdout, reason = "the report is this command's output")]

use std::collections::{BTreeMap, BTreeSet};
use std::error::Error;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use clap::Parser;
use wait4::Wait4;

type Fallible<T> = Result<T, Box<dyn Error>>;

#[derive(Parser)]
struct Arguments {
    folder: PathBuf,
    #[arg(long, default_value = "target/release/plc")]
    plc: PathBuf,
    /// The best of this many runs counts
    #[arg(long, default_value_t = 3)]
    runs: usize,
    /// Only the comparisons whose title holds this
    #[arg(long, default_value = "")]
    only: String,
    /// Only the programs whose name holds this
    #[arg(long, default_value = "")]
    program: String,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Runner {
    /// With the extension of its sources, and its engine.
    Plc(&'static str, &'static str),
    /// The file that plc writes for EWVM from the Pascal source, less its comments.
    WrittenFile,
    /// These two have their options. Only the run is timed.
    FreePascal(&'static str),
    GnuFortran(&'static str),
    Lua(&'static str),
    Gforth(&'static str),
}

#[rustfmt::skip]
const COMPARISONS: [(&str, Runner, Runner); 9] = [
    ("Pascal, interp / Lua 5.4", Runner::Plc("pas", "interp"), Runner::Lua("lua5.4")),
    ("Forth, interp / gforth", Runner::Plc("fth", "interp"), Runner::Gforth("gforth")),
    ("Pascal, auto / Free Pascal -O2 -Cro", Runner::Plc("pas", "auto"), Runner::FreePascal("-O2 -Cro")),
    ("Pascal, auto / Free Pascal -O2", Runner::Plc("pas", "auto"), Runner::FreePascal("-O2")),
    ("Pascal, auto / LuaJIT", Runner::Plc("pas", "auto"), Runner::Lua("luajit")),
    ("Fortran, auto / gfortran -O2 -fcheck=bounds", Runner::Plc("f", "auto"), Runner::GnuFortran("-O2 -fcheck=bounds")),
    ("Fortran, auto / gfortran -O2", Runner::Plc("f", "auto"), Runner::GnuFortran("-O2")),
("Forth, auto / gforth-fast", Runner::Plc("fth", "auto"), Runner::Gforth("gforth-fast")),
    ("Written ewvm file, auto / Pascal, auto", Runner::WrittenFile, Runner::Plc("pas", "auto")),
];

#[derive(Clone, Copy)]
struct Cost {
    seconds: f64,
    megabytes: f64,
}

fn main() -> Fallible<()> {
    let arguments = Arguments::parse();
    let scratch = tempfile::tempdir()?;
    let comparisons: Vec<_> = COMPARISONS
        .into_iter()
        .filter(|(title, ..)| title.contains(&arguments.only))
        .collect();
    let runners: BTreeSet<_> = comparisons
        .iter()
        .flat_map(|&(_, ours, peer)| [ours, peer])
        .filter(|runner| runner.is_installed())
        .collect();
    let answers = fs::read_dir(&arguments.folder)?.filter_map(|entry| Some(entry.ok()?.path()));
    let programs: BTreeSet<_> = answers
        .filter(|path| {
            path.extension() == Some("out".as_ref()) && name(path).contains(&arguments.program)
        })
        .collect();
    let mut costs = BTreeMap::new();
    for program in &programs {
        let mut commands = Vec::new();
        for &runner in &runners {
            commands.extend(
                runner
                    .command(program, &arguments.plc, scratch.path())?
                    .map(|command| (runner, command)),
            );
        }
        // They take turns, so that a noisy moment hurts all alike.
        for _ in 0..arguments.runs {
            for (runner, command) in &mut commands {
                let cost = measure(command, program, scratch.path())?;
                let best: &mut Cost = costs.entry((program, *runner)).or_insert(cost);
                best.seconds = best.seconds.min(cost.seconds);
            }
        }
    }
    for (title, ours, peer) in comparisons {
        let row = |program: &PathBuf| {
            Some((
                name(program),
                *costs.get(&(program, ours))?,
                *costs.get(&(program, peer))?,
            ))
        };
        report(title, &programs.iter().filter_map(row).collect::<Vec<_>>());
    }
    Ok(())
}

fn name(program: &Path) -> String {
    program
        .file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned()
}

impl Runner {
    fn is_installed(self) -> bool {
        let (tool, option) = match self {
            Self::Plc(..) | Self::WrittenFile => return true,
            Self::FreePascal(_) => ("fpc", "-iV"),
            Self::GnuFortran(_) => ("gfortran", "-v"),
            Self::Lua(tool) | Self::Gforth(tool) => (tool, "-v"),
        };
        Command::new(tool).arg(option).output().is_ok()
    }

    /// None if the program has no source for this runner.
    fn command(self, program: &Path, plc: &Path, scratch: &Path) -> Fallible<Option<Command>> {
        let extensions = match self {
            Self::Plc(extension, _) => vec![extension],
            Self::WrittenFile | Self::FreePascal(_) => vec!["pas"],
            Self::Lua(tool) => vec![tool, "lua"],
            Self::Gforth(_) => vec!["fth"],
            Self::GnuFortran(_) => vec!["f"],
        };
        let Some(source) = extensions
            .into_iter()
            .map(|extension| program.with_extension(extension))
            .find(|path| path.exists())
        else {
            return Ok(None);
        };
        let (tool, options): (PathBuf, &[&str]) = match self {
            Self::Plc(_, engine) => (
                plc.into(),
                &["--run", "--warnings", "hide", "--engine", engine],
            ),
            Self::Lua(tool) => (tool.into(), &[]),
            Self::Gforth(tool) => (tool.into(), &["-e", "bye"]),
            Self::WrittenFile => {
                let file = scratch.join("written.vm");
                let assembly = output_of(Command::new(plc).arg(source).args(["-o", "-"]))?;
                fs::write(
                    &file,
                    assembly
                        .split_inclusive('\n')
                        .filter(|line| !line.trim_start().starts_with("//"))
                        .collect::<String>(),
                )?;
                let mut command = Command::new(plc);
                command.arg(file);
                return Ok(Some(command));
            }
            Self::GnuFortran(options) => {
                let binary = scratch.join("fortran");
                let mut compiler = Command::new("gfortran");
                compiler.arg("-std=legacy").args(options.split(' '));
                output_of(compiler.arg(source).arg("-o").arg(&binary))?;
                return Ok(Some(Command::new(binary)));
            }
            Self::FreePascal(options) => {
                let binary = scratch.join(options.replace(['-', ' '], ""));
                let places = [
                    format!("-FU{}", scratch.display()),
                    format!("-o{}", binary.display()),
                ];
                output_of(
                    Command::new("fpc")
                        .args(["-Mobjfpc", "-Sh"])
                        .args(options.split(' '))
                        .args(places)
                        .arg(source),
                )?;
                return Ok(Some(Command::new(binary)));
            }
        };
        let mut command = Command::new(tool);
        command.arg(source).args(options);
        Ok(Some(command))
    }
}

fn output_of(command: &mut Command) -> Fallible<String> {
    let output = command.output()?;
    if output.status.success() {
        Ok(String::from_utf8(output.stdout)?)
    } else {
        Err(format!("{command:?} failed").into())
    }
}

fn measure(command: &mut Command, answer: &Path, scratch: &Path) -> Fallible<Cost> {
    let input = File::open(answer.with_extension("in")).map_or(Stdio::null(), Stdio::from);
    let output = scratch.join("output");
    command.stdin(input).stdout(File::create(&output)?);
    let started = Instant::now();
    let usage = command.spawn()?.wait4()?;
    let seconds = started.elapsed().as_secs_f64();
    if !usage.status.success() || fs::read(output)? != fs::read(answer)? {
        return Err(format!("{command:?} gives the wrong answer").into());
    }
    Ok(Cost {
        seconds,
        megabytes: usage.rusage.maxrss as f64 / 1e6,
    })
}

fn report(title: &str, rows: &[(String, Cost, Cost)]) {
    if rows.is_empty() {
        return println!("{title}: no program, or the peer is not installed\n");
    }
    println!(
        "{title}\n{:16}{:>8}{:>8}{:>7}{:>10}{:>8}{:>7}",
        "", "s", "peer", "ratio", "MB", "peer", "ratio"
    );
    for (name, ours, peer) in rows {
        let time = ours.seconds / peer.seconds;
        let memory = ours.megabytes / peer.megabytes;
        println!(
            "{name:16}{:8.3}{:8.3}{time:7.2}{:10.1}{:8.1}{memory:7.2}",
            ours.seconds, peer.seconds, ours.megabytes, peer.megabytes
        );
    }
    let mean = |part: fn(&Cost) -> f64| {
        (rows
            .iter()
            .map(|(_, ours, peer)| (part(ours) / part(peer)).ln())
            .sum::<f64>()
            / rows.len() as f64)
            .exp()
    };
    println!(
        "{:32}{:7.2}{:25.2}\n",
        "geometric mean",
        mean(|cost| cost.seconds),
        mean(|cost| cost.megabytes)
    );
}
