//! Routines, and the calls of them.

use super::places::Use;
use super::{Conduct, Generator, Passing, Routine, TYPES, Type, Variable};

impl Generator {
    pub(super) fn routine(&mut self, may_nest: bool) {
        let routine = self.heading();
        let outer_variables = self.variables.clone();
        let outer_routines = self.routines.clone();
        if routine.conduct == Conduct::Pure {
            for variable in &mut self.variables {
                variable.is_writable = false;
            }
        }

        let mut unset = self.declare_parameters(&routine);
        let types: Vec<_> = (0..self.random.usize(..3))
            .map(|_| self.pick(&TYPES))
            .collect();
        unset.extend(self.declare(&types));
        if may_nest && self.one_in(2) {
            self.routine(false);
        }
        self.lines
            .push("var i: integer; at: ^integer; extra: Link;\nbegin".to_owned());
        self.start(&unset);
        self.conduct = routine.conduct;
        self.calls_left = 3;
        self.body(1..6);
        if let Some(ty) = routine.result {
            let value = self.value(ty, 2);
            self.lines.push(format!("result := {value};"));
        }
        self.lines.push("end;".to_owned());

        self.variables = outer_variables;
        self.routines = outer_routines;
        self.routines.push(routine);
    }

    fn heading(&mut self) -> Routine {
        use Passing::*;
        let conduct = self.pick(&[
            Conduct::Pure,
            Conduct::Steady,
            Conduct::Moving,
            Conduct::Moving,
        ]);
        let result = match self.random.u8(..3) {
            0 => Some(Type::Integer),
            1 if conduct != Conduct::Pure => None,
            _ => Some(self.pick(&TYPES)),
        };
        let mut parameters = Vec::new();
        for _ in 0..self.random.usize(..4) {
            let passing = match conduct {
                Conduct::Pure => self.pick(&[Value, Const, ConstRef]),
                Conduct::Steady => self.pick(&[Value, Var, Var, Const, ConstRef]),
                Conduct::Moving => self.pick(&[Value, Var, Var, Const, ConstRef, Out]),
            };
            let ty = match self.random.u8(..6) {
                0 if passing != Out => self.pick(&[Type::OpenInts, Type::OpenItems]),
                1 => Type::Integer,
                _ => self.pick(&TYPES),
            };
            parameters.push((passing, ty));
        }
        Routine {
            name: self.name("R"),
            parameters,
            result,
            conduct,
        }
    }

    /// Writes the heading, and gives the `out` parameters.
    fn declare_parameters(&mut self, routine: &Routine) -> Vec<Variable> {
        let mut spelt = Vec::new();
        let mut unset = Vec::new();
        for &(passing, ty) in &routine.parameters {
            let name = self.name("p");
            let word = match passing {
                Passing::Value => "",
                Passing::Var => "var ",
                Passing::Const => "const ",
                Passing::ConstRef => "constref ",
                Passing::Out => "out ",
            };
            spelt.push(match ty {
                Type::OpenInts => format!("{word}{name}: array of integer"),
                Type::OpenItems => format!("{word}{name}: array of Item"),
                _ => format!("{word}{name}: {ty:?}"),
            });
            let variable = Variable {
                name,
                ty,
                is_writable: !matches!(passing, Passing::Const | Passing::ConstRef),
                may_move: passing != Passing::Value,
            };
            if passing == Passing::Out {
                unset.push(variable.clone());
            }
            self.variables.push(variable);
        }
        let head = format!("{}({})", routine.name, spelt.join("; "));
        self.lines.push(match routine.result {
            Some(ty) => format!("function {head}: {ty:?};"),
            None => format!("procedure {head};"),
        });
        unset
    }

    /// Of a routine with that result, or with any if none is given, that does no more than `conduct`.
    pub(super) fn call(
        &mut self,
        result: Option<Type>,
        conduct: Conduct,
        depth: u32,
    ) -> Option<String> {
        let is_fit = |routine: &&Routine| {
            routine.conduct <= conduct && (result.is_none() || routine.result == result)
        };
        let fit: Vec<_> = self.routines.iter().filter(is_fit).collect();
        let routine = self.random.choice(fit)?.clone();
        self.calls_left = self.calls_left.checked_sub(1)?;
        let mut arguments = Vec::new();
        for &(passing, ty) in &routine.parameters {
            arguments.push(self.argument(&routine, passing, ty, depth)?);
        }
        Some(format!("{}({})", routine.name, arguments.join(", ")))
    }

    fn argument(
        &mut self,
        routine: &Routine,
        passing: Passing,
        ty: Type,
        depth: u32,
    ) -> Option<String> {
        let is_open = matches!(ty, Type::OpenInts | Type::OpenItems);
        // Free Pascal may or may not copy a `const` argument, and empties an `out` one at some point.
        let avoids_aliases = self.is_orderly && routine.conduct != Conduct::Pure;
        let usage = match passing {
            Passing::Const if avoids_aliases => {
                return Some(match ty {
                    Type::OpenInts => "fixedRow".to_owned(),
                    Type::OpenItems => "fixedItems".to_owned(),
                    _ => format!("fixed{ty:?}"),
                });
            }
            Passing::Out if avoids_aliases => return Some(format!("spare{ty:?}")),
            Passing::Value | Passing::Const if is_open => return Some(self.open_array(ty, depth)),
            Passing::Value | Passing::Const => return Some(self.value(ty, depth)),
            // Free Pascal takes a character of a string to be written, even by `constref`.
            Passing::ConstRef if self.is_orderly && ty == Type::Char => Use::Lend,
            Passing::ConstRef if !avoids_aliases => Use::Read,
            Passing::ConstRef | Passing::Var | Passing::Out => Use::Lend,
        };
        let given = if is_open { self.array_for(ty) } else { ty };
        let place = self.place(given, usage, depth)?;
        let may_move = place.may_move || (is_open && given != Type::Row);
        let may_dangle = may_move && routine.conduct == Conduct::Moving;
        (!(self.is_orderly && may_dangle)).then_some(place.text)
    }
}
