//! Writes a program of the dialect as text that parses back to it.

use std::fmt::Write;

use super::lex::escape;
use super::{Declaration, Instruction, MARK, Program, Routine, Variable};
use crate::number::printed_form;

pub(crate) fn print(
    program: &Program,
    indent: &str,
    comment: &mut dyn FnMut(usize) -> Option<String>,
) -> String {
    let mut text = format!("{MARK}\n");
    for record in program.types.records.values() {
        let _ = writeln!(
            text,
            "record {} {{{}}}",
            record.name,
            program.types.list(&record.fields)
        );
    }
    for global in &program.globals {
        let _ = writeln!(text, "global {}", declaration(program, global));
    }
    let routines = program.routines.values().as_slice();
    let routine_at =
        |position| &routines[routines.partition_point(|routine| routine.start <= position) - 1];
    let mut unprinted = routines.iter().peekable();
    let heading = |text: &mut String, position| {
        while let Some(routine) = unprinted.next_if(|routine| routine.start == position) {
            header(program, routine, text);
        }
    };
    program
        .listing
        .print(&mut text, indent, heading, comment, |text, position| {
            text.write_str(&show(
                program,
                routine_at(position),
                program.listing.code[position],
            ))
        });
    text
}

fn header(program: &Program, routine: &Routine, text: &mut String) {
    let (parameters, locals) = routine.variables.split_at(routine.parameters);
    let _ = writeln!(text, "\nroutine {}", routine.name);
    for parameter in parameters {
        let _ = writeln!(text, "    param {}", declaration(program, parameter));
    }
    for &result in &routine.results {
        let _ = writeln!(text, "    result {}", program.types.show(result));
    }
    for local in locals {
        let _ = writeln!(text, "    local {}", declaration(program, local));
    }
}

fn declaration(program: &Program, declaration: &Declaration) -> String {
    let addressed = if declaration.addressed {
        " addressed"
    } else {
        ""
    };
    format!(
        "{} {}{addressed}",
        declaration.name,
        program.types.show(declaration.ty)
    )
}

fn show(program: &Program, routine: &Routine, instruction: Instruction) -> String {
    let label = |label| program.listing.labels[label].name.as_str();
    let access = |verb, variable| match variable {
        Variable::Global(index) => format!("{verb}g {}", program.globals[index as usize].name),
        Variable::Local(index) => format!("{verb}l {}", routine.variables[index as usize].name),
    };
    match instruction {
        Instruction::Plain(plain) => plain.to_string(),
        Instruction::PushI(value) => format!("pushi {value}"),
        Instruction::PushF(value) if value == 0.0 && value.is_sign_negative() => {
            "pushf -0".to_owned()
        }
        Instruction::PushF(value) => format!("pushf {}", printed_form(value)),
        Instruction::PushS(text) => format!("pushs {}", escape(&program.listing.texts[text])),
        Instruction::Err(text) => format!("err {}", escape(&program.listing.texts[text])),
        Instruction::PushNil(ty) => format!("pushnil {}", program.types.show(ty)),
        Instruction::New(ty) => format!("new {}", program.types.show(ty)),
        Instruction::Push(variable) => access("push", variable),
        Instruction::Store(variable) => access("store", variable),
        Instruction::Address(variable) => access("addr", variable),
        Instruction::Check(low, high) => format!("check {low}, {high}"),
        Instruction::Index(first) => format!("index {first}"),
        Instruction::Subslice(first) => format!("subslice {first}"),
        Instruction::CharAt(first) => format!("charat {first}"),
        Instruction::SetChar(first) => format!("setchar {first}"),
        Instruction::Field(field) => format!("field {field}"),
        Instruction::Jump(target) => format!("jump {}", label(target)),
        Instruction::Jz(target) => format!("jz {}", label(target)),
        Instruction::Switch(switch) => {
            let switch = &program.switches[switch];
            let labels: Vec<_> = switch
                .cases
                .iter()
                .chain([&switch.otherwise])
                .map(|&case| label(case))
                .collect();
            format!("switch {}, {}", switch.first, labels.join(", "))
        }
        Instruction::Invoke(callee) => format!("invoke {}", program.routines[callee].name),
        Instruction::PushA(callee) => format!("pusha {}", program.routines[callee].name),
        Instruction::Catch(callee, handler) => {
            format!(
                "catch {}, {}",
                program.routines[callee].name,
                label(handler)
            )
        }
    }
}
