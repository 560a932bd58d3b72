//! The one-pass verifier, on which running untagged cells depends. It checks that:
//!
//! - every instruction finds operands of its types, on its own routine's stack;
//! - every jump stays in its routine, and every label has one stack shape;
//! - no routine runs off its end, and nothing calls the entry;
//! - an address is taken only where it is declared, and neither it nor a slice escapes its frame.

use std::collections::HashMap;
use std::ops::Range;

use cranelift_entity::{EntityRef, PrimaryMap};
use indexmap::IndexSet;

use super::layout::{Layouts, MISPLACED_ADDRESS, is_data};
use super::{
    Declaration, FIRST_GLOBAL, Instruction, Plain, Program, RoutineId, Type, TypeId, Types,
    Variable,
};
use crate::listing::{AssemblyError, LabelId, Mistake};

/// The types on a stack, as an index into a table of (shape below, top) pairs. Equal stacks are equal indexes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
struct Shape {
    /// One more than the index; 0 for the empty stack.
    entry: u32,
    depth: u32,
}

pub(crate) struct Verified {
    pub(crate) program: Program,
    pub(crate) layouts: Layouts,
    /// For each routine, the cells of its variables and of its deepest stack.
    pub(crate) frame_sizes: PrimaryMap<RoutineId, usize>,
    /// Whether a handler looks at what it has caught, or throws it again.
    pub(crate) examines_faults: bool,
    shapes: IndexSet<(Shape, TypeId)>,
    /// The routine and the stack before each instruction.
    states: Vec<(RoutineId, Shape)>,
}

impl Verified {
    pub(crate) fn routine_at(&self, position: usize) -> RoutineId {
        self.states[position].0
    }

    pub(crate) fn depth_at(&self, position: usize) -> usize {
        self.states[position].1.depth as usize
    }

    /// The types on the stack before an instruction, from the top down.
    pub(crate) fn stack_at(&self, position: usize) -> impl Iterator<Item = TypeId> {
        stack(&self.shapes, self.states[position].1)
    }

    /// The type of the value `below` places under the top.
    pub(crate) fn operand_at(&self, position: usize, below: usize) -> TypeId {
        self.stack_at(position)
            .nth(below)
            .expect("a verified instruction has its operands")
    }

    /// The type of the elements, if the value `below` places under the top is a slice.
    pub(crate) fn slice_at(&self, position: usize, below: usize) -> Option<TypeId> {
        match self.program.types[self.operand_at(position, below)] {
            Type::Slice(element) => Some(element),
            _ => None,
        }
    }

    pub(crate) fn is_managed(&self, ty: TypeId) -> bool {
        self.layouts.types[ty].managed
    }

    /// A variable's declaration, and its cell: counted from the frame for a local, and from 0 for a global.
    pub(crate) fn locate(&self, position: usize, variable: Variable) -> (&Declaration, usize) {
        let routine = self.routine_at(position);
        let cell = match variable {
            Variable::Global(index) => FIRST_GLOBAL + self.layouts.globals.offsets[index as usize],
            Variable::Local(index) => self.layouts.frames[routine].offsets[index as usize],
        };
        (declaration(&self.program, routine, variable), cell)
    }

    /// The frame of the entry routine, just above the globals.
    pub(crate) fn entry_fp(&self) -> usize {
        FIRST_GLOBAL + self.layouts.globals.whole.size
    }
}

fn stack(shapes: &IndexSet<(Shape, TypeId)>, mut shape: Shape) -> impl Iterator<Item = TypeId> {
    std::iter::from_fn(move || {
        let (below, top) = shapes[shape.entry.checked_sub(1)? as usize];
        shape = below;
        Some(top)
    })
}

fn declaration(program: &Program, routine: RoutineId, variable: Variable) -> &Declaration {
    match variable {
        Variable::Global(index) => &program.globals[index as usize],
        Variable::Local(index) => &program.routines[routine].variables[index as usize],
    }
}

pub(crate) fn verify(mut program: Program) -> Result<Verified, Vec<AssemblyError>> {
    let mut errors = Vec::new();
    let mut layouts = Layouts::new(&program, &mut errors);
    let bad_entry = match program.routines.values().next() {
        Some(entry) if entry.parameters + entry.results.len() == 0 => None,
        Some(entry) => Some((
            entry.span.clone(),
            "the first routine is the entry, so it cannot have parameters or results",
        )),
        None => Some((0..0, "this file has no routine")),
    };
    errors.extend(
        bad_entry.map(|(span, message)| AssemblyError::new(Mistake::BadDeclaration, span, message)),
    );

    let mut types = std::mem::take(&mut program.types);
    let mut shapes = IndexSet::new();
    let mut states = Vec::new();
    let mut frame_sizes = PrimaryMap::new();
    let labelled = program.listing.labelled();
    for (routine, header) in &program.routines {
        let next = program.routines.get(RoutineId::new(routine.index() + 1));
        let code = header.start..next.map_or(program.listing.code.len(), |next| next.start);
        let mut checker = Checker {
            program: &program,
            types: &mut types,
            shapes: &mut shapes,
            routine,
            code,
            shape: Shape::default(),
            reachable: true,
            labels: HashMap::new(),
        };
        let first = states.len();
        errors.extend(checker.routine(&labelled, &mut states).err());
        let deepest = states[first..]
            .iter()
            .map(|(_, shape)| shape.depth as usize)
            .max()
            .unwrap_or(0);
        frame_sizes.push(layouts.frames[routine].whole.size + deepest);
    }
    if !errors.is_empty() {
        errors.sort_by_key(|error| error.span.start);
        return Err(errors);
    }
    layouts.complete(&types);
    program.types = types;
    let examines_faults = program.listing.code.iter().any(|instruction| {
        matches!(
            instruction,
            Instruction::Plain(Plain::Caught | Plain::Rethrow)
        )
    });
    Ok(Verified {
        examines_faults,
        program,
        layouts,
        frame_sizes,
        shapes,
        states,
    })
}

type Checked<T = ()> = Result<T, String>;

struct Checker<'a> {
    program: &'a Program,
    types: &'a mut Types,
    shapes: &'a mut IndexSet<(Shape, TypeId)>,
    routine: RoutineId,
    code: Range<usize>,
    shape: Shape,
    /// Whether the instruction before can run on into this one.
    reachable: bool,
    /// The shape at each labelled position.
    labels: HashMap<usize, Shape>,
}

impl Checker<'_> {
    fn routine(
        &mut self,
        labelled: &[bool],
        states: &mut Vec<(RoutineId, Shape)>,
    ) -> Result<(), AssemblyError> {
        let listing = &self.program.listing;
        for position in self.code.clone() {
            let ill_typed =
                |message| AssemblyError::new(Mistake::IllTyped, listing.span(position), message);
            if !self.reachable {
                self.shape = self.labels.get(&position).copied().unwrap_or_default();
                self.reachable = true;
            }
            if labelled[position] {
                self.arrive(position).map_err(ill_typed)?;
            }
            states.push((self.routine, self.shape));
            self.instruction(listing.code[position])
                .map_err(ill_typed)?;
        }
        if self.reachable {
            let routine = &self.program.routines[self.routine];
            let message = format!("the routine `{}` runs off its end", routine.name);
            return Err(
                AssemblyError::new(Mistake::IllTyped, routine.span.clone(), message)
                    .help("end it with `return` or `stop`"),
            );
        }
        Ok(())
    }

    fn instruction(&mut self, instruction: Instruction) -> Checked {
        match instruction {
            Instruction::Plain(plain) => return self.plain(plain),
            Instruction::PushI(_) => self.push(TypeId::INT),
            Instruction::PushF(_) => self.push(TypeId::REAL),
            Instruction::PushS(_) => self.push(TypeId::STR),
            Instruction::PushNil(ty) => match self.types[ty] {
                Type::Pointer(_) | Type::Dynamic(_) | Type::Routine(..)
                    if is_data(self.types, ty) =>
                {
                    self.push(ty)
                }
                _ => return Err(format!("`{}` has no nil", self.types.show(ty))),
            },
            Instruction::Push(variable) => self.push(self.scalar(self.declaration(variable).ty)?),
            Instruction::Store(variable) => {
                self.expect(self.scalar(self.declaration(variable).ty)?)?
            }
            Instruction::Address(variable) => {
                let declared = self.declaration(variable);
                if !declared.addressed && !self.types.is_aggregate(declared.ty) {
                    return Err(format!("`{}` is not declared `addressed`", declared.name));
                }
                self.push_new(Type::Address(declared.ty));
            }
            Instruction::Check(..) => self.apply("i", "i")?,
            Instruction::CharAt(_) => self.apply("si", "i")?,
            Instruction::SetChar(_) => self.apply("Sii", "")?,
            Instruction::Index(_) => {
                self.expect(TypeId::INT)?;
                let array = self.address_of("an array", |ty| matches!(ty, Type::Array(..)))?;
                self.push_new(Type::Address(self.types.inner(array)));
            }
            Instruction::Subslice(_) => {
                self.apply("ii", "")?;
                let slice = self.pop_such("a slice", |ty| matches!(ty, Type::Slice(_)))?;
                self.push(slice);
            }
            Instruction::Field(field) => {
                let record = self.address_of("a record", |ty| matches!(ty, Type::Record(_)))?;
                let Type::Record(record) = self.types[record] else {
                    unreachable!("just checked")
                };
                let record = &self.types.records[record];
                let ty = record
                    .fields
                    .get(field as usize)
                    .ok_or_else(|| format!("`{}` has no field {field}", record.name))?;
                self.push_new(Type::Address(*ty));
            }
            Instruction::New(ty) if is_data(self.types, ty) => self.push_new(Type::Pointer(ty)),
            Instruction::New(_) => return Err(MISPLACED_ADDRESS.to_owned()),
            Instruction::Jump(label) => {
                self.branch(label)?;
                self.reachable = false;
            }
            Instruction::Jz(label) => self.expect(TypeId::INT).and_then(|()| self.branch(label))?,
            Instruction::Switch(switch) => {
                let switch = &self.program.switches[switch];
                self.expect(TypeId::INT)?;
                switch
                    .cases
                    .iter()
                    .chain([&switch.otherwise])
                    .try_for_each(|&label| self.branch(label))?;
                self.reachable = false;
            }
            Instruction::PushA(callee) => self.push_new(self.signature(callee)?),
            Instruction::Invoke(callee) => self.call(self.signature(callee)?, None)?,
            Instruction::Catch(callee, handler) => {
                self.call(self.signature(callee)?, Some(handler))?
            }
            Instruction::Err(_) => self.reachable = false,
        }
        Ok(())
    }

    fn plain(&mut self, plain: Plain) -> Checked {
        self.reachable = !matches!(
            plain,
            Plain::Stop | Plain::Throw | Plain::Rethrow | Plain::Return
        );
        let is_dynamic = |ty: &Type| matches!(ty, Type::Dynamic(_));
        match plain {
            Plain::Dup => self.pop().map(|top| {
                for ty in [top, top] {
                    self.push(ty);
                }
            })?,
            Plain::Drop => self.pop().map(drop)?,
            Plain::Swap => {
                for ty in [self.pop()?, self.pop()?] {
                    self.push(ty);
                }
            }
            Plain::Equal => {
                let comparable =
                    |ty: &Type| !matches!(ty, Type::Str | Type::Address(_) | Type::Slice(_));
                let ty =
                    self.pop_such("a number, pointer, dynamic array or routine", comparable)?;
                self.expect(ty)?;
                self.push(TypeId::INT);
            }
            Plain::Append => self.apply("Ss", "")?,
            Plain::AppendChr => self.apply("Si", "")?,
            Plain::Cut => self.apply("Sii", "")?,
            Plain::Load => {
                let target = self.address_of("a variable", |_| true)?;
                self.push(self.scalar(target)?);
            }
            Plain::Store => {
                let stored = self.pop()?;
                self.expect_address(stored)?;
            }
            Plain::Move => self
                .address_of("a variable", |_| true)
                .and_then(|target| self.expect_address(target))?,
            Plain::Clear => self.address_of("a variable", |_| true).map(drop)?,
            Plain::Fill => {
                self.expect(TypeId::INT)?;
                self.address_of("an array of `int`", |ty| {
                    matches!(ty, Type::Array(_, TypeId::INT))
                })?;
            }
            Plain::Deref | Plain::Dispose => {
                let pointer = self.pop_such("a pointer", |ty| matches!(ty, Type::Pointer(_)))?;
                if plain == Plain::Deref {
                    self.push_new(Type::Address(self.types.inner(pointer)));
                }
            }
            Plain::Point => {
                let target = self.address_of("a variable", |ty| !matches!(ty, Type::Address(_)))?;
                self.push_new(Type::Pointer(target));
            }
            Plain::Coincide => {
                let pointer = self.pop_such("a pointer", |ty| matches!(ty, Type::Pointer(_)))?;
                self.expect(pointer)?;
                self.push(TypeId::INT);
            }
            Plain::Length => {
                let has_length = |ty: &Type| matches!(ty, Type::Dynamic(_) | Type::Slice(_));
                self.pop_such("a dynamic array or a slice", has_length)?;
                self.push(TypeId::INT);
            }
            Plain::Slice => {
                let is_array = |ty: &Type| matches!(ty, Type::Array(..) | Type::Dynamic(_));
                let array = self.address_of("an array", is_array)?;
                self.push_new(Type::Slice(self.types.inner(array)));
            }
            Plain::Element if let Some(&Type::Slice(element)) = self.below_top() => {
                self.expect(TypeId::INT)?;
                self.pop()?;
                self.push_new(Type::Address(element));
            }
            Plain::Element | Plain::Resize => {
                self.expect(TypeId::INT)?;
                let array = self.address_of("a dynamic array", is_dynamic)?;
                if plain == Plain::Element {
                    self.push_new(Type::Address(self.types.inner(array)));
                }
            }
            Plain::Call => {
                let routine = self.pop_such("a routine", |ty| matches!(ty, Type::Routine(..)))?;
                self.call(self.types[routine].clone(), None)?;
            }
            Plain::Return => {
                let results = &self.program.routines[self.routine].results;
                let found = self.listed(self.shape);
                if *results != found {
                    let results = self.types.list(results);
                    let found = self.types.list(&found);
                    return Err(format!(
                        "the routine's results are ({results}), but the stack holds ({found})"
                    ));
                }
            }
            _ => plain
                .signature()
                .map_or(Ok(()), |(taken, left)| self.apply(taken, left))?,
        }
        Ok(())
    }

    /// The letters are those of [`Plain::signature`], and `S` for the address of a string.
    fn apply(&mut self, taken: &str, left: &str) -> Checked {
        let of_letter = |letter| match letter {
            'i' => TypeId::INT,
            'x' => TypeId::REAL,
            _ => TypeId::STR,
        };
        for letter in taken.chars().rev() {
            if letter == 'S' {
                self.expect_address(TypeId::STR)
            } else {
                self.expect(of_letter(letter))
            }?;
        }
        for letter in left.chars() {
            self.push(of_letter(letter));
        }
        Ok(())
    }

    fn signature(&self, callee: RoutineId) -> Checked<Type> {
        let routine = &self.program.routines[callee];
        if callee.index() == 0 {
            return Err(format!(
                "`{}` is the entry, which cannot be called",
                routine.name
            ));
        }
        let parameters = routine.variables[..routine.parameters]
            .iter()
            .map(|parameter| parameter.ty)
            .collect();
        Ok(Type::Routine(parameters, routine.results.clone()))
    }

    fn call(&mut self, signature: Type, handler: Option<LabelId>) -> Checked {
        let Type::Routine(parameters, results) = signature else {
            unreachable!("only routines are called")
        };
        parameters
            .into_iter()
            .rev()
            .try_for_each(|parameter| self.expect(parameter))?;
        if let Some(handler) = handler {
            let below = self.shape;
            self.push(TypeId::INT);
            self.branch(handler)?;
            self.shape = below;
        }
        for result in results {
            self.push(result);
        }
        Ok(())
    }

    fn branch(&mut self, label: LabelId) -> Checked {
        let label = &self.program.listing.labels[label];
        if !self.code.contains(&label.position) {
            return Err(format!(
                "no instruction of this routine follows the label `{}`",
                label.name
            ));
        }
        self.arrive(label.position)
    }

    fn arrive(&mut self, position: usize) -> Checked {
        let known = *self.labels.entry(position).or_insert(self.shape);
        if known == self.shape {
            return Ok(());
        }
        let [this, other] = [self.shape, known].map(|shape| self.types.list(&self.listed(shape)));
        Err(format!(
            "this way reaches the label with ({this}) on the stack, and another with ({other})"
        ))
    }

    /// From the bottom up.
    fn listed(&self, shape: Shape) -> Vec<TypeId> {
        let mut types: Vec<_> = stack(self.shapes, shape).collect();
        types.reverse();
        types
    }

    fn below_top(&self) -> Option<&Type> {
        let below = stack(self.shapes, self.shape).nth(1)?;
        Some(&self.types[below])
    }

    fn declaration(&self, variable: Variable) -> &Declaration {
        declaration(self.program, self.routine, variable)
    }

    fn scalar(&self, ty: TypeId) -> Checked<TypeId> {
        match self.types.is_aggregate(ty) {
            true => Err(format!(
                "a whole `{}` cannot go on the stack; use its address",
                self.types.show(ty)
            )),
            false => Ok(ty),
        }
    }

    fn push(&mut self, ty: TypeId) {
        let index = self.shapes.insert_full((self.shape, ty)).0;
        self.shape = Shape {
            entry: index as u32 + 1,
            depth: self.shape.depth + 1,
        };
    }

    fn push_new(&mut self, ty: Type) {
        let ty = self.types.intern(ty);
        self.push(ty);
    }

    fn pop(&mut self) -> Checked<TypeId> {
        let index = self
            .shape
            .entry
            .checked_sub(1)
            .ok_or("the stack has too few values for this instruction")?;
        let top;
        (self.shape, top) = self.shapes[index as usize];
        Ok(top)
    }

    fn pop_such(&mut self, what: &str, fits: impl Fn(&Type) -> bool) -> Checked<TypeId> {
        let top = self.pop()?;
        if fits(&self.types[top]) {
            Ok(top)
        } else {
            Err(self.mismatch(what, top))
        }
    }

    /// Pops an address, and gives the type that it leads to.
    fn address_of(&mut self, what: &str, fits: impl Fn(&Type) -> bool) -> Checked<TypeId> {
        let top = self.pop()?;
        match self.types[top] {
            Type::Address(target) if fits(&self.types[target]) => Ok(target),
            _ => Err(self.mismatch(&format!("the address of {what}"), top)),
        }
    }

    fn expect(&mut self, wanted: TypeId) -> Checked {
        let top = self.pop()?;
        if top == wanted {
            Ok(())
        } else {
            Err(self.mismatch(&format!("`{}`", self.types.show(wanted)), top))
        }
    }

    fn expect_address(&mut self, target: TypeId) -> Checked {
        let wanted = self.types.intern(Type::Address(target));
        self.expect(wanted)
    }

    fn mismatch(&self, wanted: &str, found: TypeId) -> String {
        format!(
            "this instruction needs {wanted}, but the stack has `{}` there",
            self.types.show(found)
        )
    }
}
