//! The constructs that show in a program's shape, and the names that it uses.

use std::collections::BTreeSet;

use super::{
    Direction, Expression, Name, Operator, Place, Precedence, Program, Routine, Statement, Syntax,
};
use crate::random::vocabulary::{Constructs, has_signs};

/// The ladder's other cases have no more.
const FEW_VARIABLES: usize = 5;

/// Of a whole program, even of the parts that never run.
struct Survey<'a> {
    program: &'a Program,
    routine: Option<&'a Routine>,
    constructs: Constructs,
    /// Of globals and routines.
    names: BTreeSet<Name>,
    /// The statements around the one in hand.
    enclosing: Vec<&'a Statement>,
    has_empty_block: bool,
}

/// None if the program has an empty block, or uses a name that it does not declare.
pub(super) fn in_shape(program: &Program) -> Option<Constructs> {
    let survey = Survey::of(program);
    let globals = program.globals.iter().map(|global| global.name);
    let declared: BTreeSet<_> = globals
        .chain(program.routines.iter().map(|routine| routine.name))
        .collect();
    (!survey.has_empty_block && survey.names.is_subset(&declared)).then_some(survey.constructs)
}

pub(super) fn names_used(program: &Program) -> BTreeSet<Name> {
    Survey::of(program).names
}

impl<'a> Survey<'a> {
    fn of(program: &'a Program) -> Self {
        let mut survey = Self {
            program,
            routine: None,
            constructs: Constructs::new(),
            names: BTreeSet::new(),
            enclosing: Vec::new(),
            has_empty_block: program.body.is_empty(),
        };
        survey.note_if("many-variables", program.globals.len() > FEW_VARIABLES);
        survey.block(&program.body);
        for routine in &program.routines {
            survey.routine(routine);
        }
        survey
    }

    fn note_if(&mut self, construct: &'static str, is_there: bool) {
        if is_there {
            self.constructs.insert(construct);
        }
    }

    fn routine(&mut self, routine: &'a Routine) {
        self.routine = Some(routine);
        let construct = match (&routine.result, self.program.style.routines_come_first) {
            (Some(_), true) => "function",
            (Some(_), false) => "function-after-var",
            (None, true) => "procedure",
            (None, false) => "procedure-after-var",
        };
        self.constructs.insert(construct);
        let hides_global = self
            .program
            .globals
            .iter()
            .any(|global| routine.locals.contains(&global.name));
        self.note_if("shadowing", hides_global);
        self.has_empty_block |= routine.body.is_empty() && routine.result.is_none();
        self.block(&routine.body);
        if let Some(result) = &routine.result {
            self.expression(result);
        }
    }

    fn block(&mut self, block: &'a [Statement]) {
        for statement in block {
            self.statement(statement);
        }
    }

    fn body(&mut self, owner: &'a Statement, body: &'a [Statement]) {
        self.has_empty_block |= body.is_empty();
        self.enclosing.push(owner);
        self.block(body);
        self.enclosing.pop();
    }

    fn is_within(&self, is_wanted: fn(&Statement) -> bool) -> bool {
        self.enclosing.iter().any(|statement| is_wanted(statement))
    }

    fn statement(&mut self, statement: &'a Statement) {
        use Statement::{Assign, Call, For, If, Read, Repeat, While, Write};
        match statement {
            Assign(place, value) => {
                self.note_if(
                    "copy",
                    matches!(value, Expression::Load(source) if source.indexes.is_empty()),
                );
                self.place(place);
                self.expression(value);
            }
            Read(place, _) => self.place(place),
            Write { items, .. } => self.expressions(items),
            If {
                condition,
                then,
                otherwise,
            } => {
                self.note_if(
                    "nested-if",
                    self.is_within(|outer| matches!(outer, If { .. })),
                );
                self.note_if(
                    "if-in-loop",
                    self.is_within(|outer| !matches!(outer, If { .. })),
                );
                self.expression(condition);
                self.body(statement, then);
                if !otherwise.is_empty() {
                    self.body(statement, otherwise);
                }
            }
            While { condition, body }
            | Repeat {
                body,
                until: condition,
            } => {
                self.note_if(
                    "nested-while",
                    self.is_within(|outer| matches!(outer, While { .. } | Repeat { .. })),
                );
                self.expression(condition);
                self.body(statement, body);
            }
            For {
                counter,
                first,
                last,
                direction,
                body,
            } => {
                self.note_if(
                    "nested-for",
                    self.is_within(|outer| matches!(outer, For { .. })),
                );
                self.note_if("loops-in-a-row", self.constructs.contains("for"));
                self.note_if("downto", *direction == Direction::Down);
                self.constructs.insert("for");
                self.variable(counter);
                self.expression(first);
                self.expression(last);
                self.body(statement, body);
            }
            Call(name, arguments) => self.call(name, arguments),
        }
    }

    fn call(&mut self, name: Name, arguments: &[Expression]) {
        self.note_if(
            "recursion",
            self.routine.is_some_and(|routine| routine.name == name),
        );
        self.names.insert(name);
        self.expressions(arguments);
    }

    fn variable(&mut self, name: Name) {
        let is_own = |routine: &Routine| {
            routine.parameters.contains(&name) || routine.locals.contains(&name)
        };
        if !self.routine.is_some_and(is_own) {
            self.note_if("global-in-routine", self.routine.is_some());
            self.names.insert(name);
        }
    }

    fn place(&mut self, place: &Place) {
        self.variable(place.name);
        let is_simple = |index: &Expression| match index {
            Expression::Load(inner) => inner.indexes.is_empty(),
            index => matches!(index, Expression::Number(_)),
        };
        self.note_if("index-expression", !place.indexes.iter().all(is_simple));
        self.expressions(&place.indexes);
    }

    fn expressions(&mut self, expressions: &[Expression]) {
        for expression in expressions {
            self.expression(expression);
        }
    }

    fn expression(&mut self, expression: &Expression) {
        match expression {
            Expression::Number(_) | Expression::Truth(_) => {}
            Expression::Text(text) => self.note_if("keywords-in-text", has_signs(text)),
            Expression::Load(place) => self.place(place),
            Expression::Length(name) => self.variable(name),
            Expression::Negate(operand) => {
                self.constructs.insert("negation");
                self.expression(operand);
            }
            Expression::Not(operand) => self.expression(operand),
            Expression::Binary(operator, left, right) => {
                self.operation(*operator, left, right);
                self.expression(left);
                self.expression(right);
            }
            Expression::Call(name, arguments) => self.call(name, arguments),
        }
    }

    fn operation(&mut self, operator: Operator, left: &Expression, right: &Expression) {
        let own = operator.precedence();
        if own < Precedence::Sum {
            return;
        }
        let has_operation = [left, right]
            .iter()
            .any(|operand| operand.precedence() < Precedence::Factor);
        self.note_if(
            "parentheses",
            operator.brackets(left, right).contains(&true),
        );
        self.note_if(
            "subtraction-chain",
            own == Precedence::Sum && left.precedence() == own,
        );
        self.note_if(
            "product-chain",
            own == Precedence::Product && left.precedence() == own,
        );
        // The other ladders have one case for all expressions of several operators.
        let is_mixed = own == Precedence::Sum
            && [left.precedence(), right.precedence()].contains(&Precedence::Product);
        self.note_if(
            "precedence",
            if matches!(self.program.syntax, Syntax::Pascal | Syntax::Fortran) {
                is_mixed
            } else {
                has_operation
            },
        );
    }
}
