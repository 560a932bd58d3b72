//! `Op::evaluate` defines what an operation gives on constants, and the machine must give the same.

use plc_backend::{Options, Target, generate, prepare};
use plc_middle::{
    Builder, Constant, Exit, Level, Mode, Module, Op, Relation, Span, TrapKind, TypeId,
};
use plc_vm::{Console, Engine, Executable, FaultKind, Limits, Machine, RunError, printed_form};
use strum::IntoEnumIterator;

const INTEGERS: [i64; 13] = [
    i64::MIN,
    i64::MIN + 1,
    -(1 << 32),
    -7,
    -1,
    0,
    1,
    2,
    63,
    64,
    1 << 31,
    1 << 53,
    i64::MAX,
];
const REALS: [f64; 13] = [
    f64::NEG_INFINITY,
    i64::MIN as f64,
    -2.5,
    -0.5,
    -0.0,
    0.0,
    5e-324,
    1e-7,
    0.5,
    1.5,
    i64::MAX as f64,
    f64::INFINITY,
    f64::NAN,
];

fn edge_values(ty: TypeId) -> Vec<Constant> {
    match ty {
        TypeId::INT => INTEGERS.map(Constant::Int).to_vec(),
        TypeId::REAL => REALS.map(Constant::Real).to_vec(),
        TypeId::BOOL => [false, true].map(Constant::Bool).to_vec(),
        TypeId::CHAR => ['\0', 'a', '\u{ffff}', '😀'].map(Constant::Char).to_vec(),
        _ => ["", "a", "ab", "\u{ffff}", "😀"]
            .map(|text| Constant::String(text.into()))
            .to_vec(),
    }
}

fn operations() -> Vec<Op> {
    use Relation::*;
    let mut operations = Vec::new();
    for op in Op::iter() {
        match op {
            Op::Compare(_) => {
                operations.extend([Equal, Unequal, Less, AtMost, Greater, AtLeast].map(Op::Compare))
            }
            Op::Check { .. } => operations.push(Op::Check { low: -1, high: 63 }),
            Op::Wrap { .. } => operations.extend([
                Op::Wrap { low: 0, high: 255 },
                Op::Wrap {
                    low: -1 << 31,
                    high: (1 << 31) - 1,
                },
            ]),
            Op::Add(_) | Op::Sub(_) | Op::Mul(_) => {
                operations.extend([Mode::Checked, Mode::Wrapping].map(|mode| op.with_mode(mode)))
            }
            Op::RealDiv(_) => operations.extend([Mode::Checked, Mode::Exact].map(Op::RealDiv)),
            // These are defined only on operands that the compiler has vouched for.
            Op::SmallDiv(_) | Op::ToBool => {}
            _ => operations.push(op.with_mode(Mode::Checked)),
        }
    }
    operations
}

fn operand_lists(op: Op) -> Vec<Vec<Constant>> {
    let open_types: &[TypeId] = match op {
        Op::Compare(_) => &[
            TypeId::INT,
            TypeId::REAL,
            TypeId::BOOL,
            TypeId::CHAR,
            TypeId::STRING,
        ],
        Op::Ordinal => &[TypeId::BOOL, TypeId::CHAR],
        _ => &[TypeId::INT],
    };
    let mut all = Vec::new();
    for &open in open_types {
        let mut lists = vec![Vec::new()];
        for ty in op.operand_types() {
            let values = edge_values(ty.unwrap_or(open));
            lists = lists
                .iter()
                .flat_map(|list| {
                    values
                        .iter()
                        .map(move |value| [&list[..], std::slice::from_ref(value)].concat())
                })
                .collect();
        }
        all.extend(lists);
    }
    all
}

/// A real is followed by its reciprocal, which shows the sign of a zero.
fn expected_text(result: &Constant) -> String {
    match result {
        Constant::Real(real) => printed_form(*real) + &printed_form(1.0 / real),
        Constant::String(text) => text.to_string(),
        other => other.ordinal().unwrap().to_string(),
    }
}

fn on_the_stepper(op: Op, operands: &[Constant]) -> Result<String, FaultKind> {
    let mut module = Module::default();
    let entry = module.declare("main", Span::NONE, Vec::new(), Vec::new());
    let mut builder = Builder::new(&mut module, entry);
    let mut result = builder.op(op, operands.to_vec());
    if matches!(op.result(), TypeId::BOOL | TypeId::CHAR) {
        result = builder.op(Op::Ordinal, (result,));
    }
    let result = builder.hold(result);
    builder.emit_op(Op::Write, (result,));
    if op.result() == TypeId::REAL {
        let reciprocal = builder.op(Op::RealDiv(Mode::Exact), (1.0, result));
        builder.emit_op(Op::Write, (reciprocal,));
    }
    builder.exit(Exit::Stop(Vec::new()));
    drop(builder);

    let options = Options {
        target: Target::Plc,
        level: Level::Direct,
        unchecked: false,
    };
    prepare(&mut module, options);
    let executable = Executable::load(generate(module, options).0.unwrap().assembly).unwrap();
    let mut output = Vec::new();
    let mut console = Console {
        input: &mut std::io::empty(),
        output: &mut output,
        errors: &mut std::io::sink(),
        line_buffered: false,
    };
    let limits = Limits {
        memory: 1 << 16,
        ..Limits::default()
    };
    match Machine::new(&executable, limits).run(Engine::Stepper, &mut console) {
        Ok(()) => Ok(String::from_utf8(output).unwrap()),
        Err(RunError::Fault(fault)) => Err(fault.kind()),
        Err(other) => panic!("{other:?}"),
    }
}

#[test]
fn folding_gives_the_steppers_result_on_edge_values() {
    let mut compared = 0;
    for op in operations() {
        for operands in operand_lists(op) {
            let expected = match op.evaluate(&operands) {
                None => continue,
                Some(Ok(result)) => Ok(expected_text(&result)),
                Some(Err(TrapKind::Overflow)) => Err(FaultKind::Overflow),
                Some(Err(TrapKind::Division)) => Err(FaultKind::DivisionByZero),
                Some(Err(TrapKind::Range)) => Err(FaultKind::OutOfRange),
                Some(Err(TrapKind::Index)) => Err(FaultKind::Index),
                Some(Err(other)) => panic!("{other}"),
            };
            assert_eq!(
                on_the_stepper(op, &operands),
                expected,
                "{op:?} on {operands:?}"
            );
            compared += 1;
        }
    }
    assert!(compared > 5000, "only {compared}");
}
