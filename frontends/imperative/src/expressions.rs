//! Expressions.

use plc_middle::{ExprId, Mode, Op, Span, TypeId, recurse};

use crate::values::Form;
use crate::{Kind, Language, Operator, Translator, Value, mistakes};
use plc_frontend::mistakes::{bad_operands, number_too_large, real_too_large, unknown_field};
use plc_frontend::syntax::NodeId;

impl<L: Language> Translator<'_, L> {
    /// An array must have all its indexes, unless the language has array values.
    pub fn value(&mut self, node: NodeId) -> Option<Value> {
        let value = self.evaluate(node)?;
        match self.shape(value.ty).1.len() {
            missing @ 1.. if !L::HAS_ARRAY_VALUES && matches!(value.form, Form::Place(_)) => self
                .fail(mistakes::too_few_indexes(
                    self.text(node),
                    missing,
                    value.span,
                )),
            _ => Some(value),
        }
    }

    pub(crate) fn evaluate(&mut self, node: NodeId) -> Option<Value> {
        let span = self.span(node);
        let [first, second, third] = self.tree.parts(node);
        self.ir.at(span);
        recurse(|| {
            // A node with no text was made up by the repair of a syntax error.
            if span.start >= span.end {
                return None;
            }
            let expr = match self.tree.kind(node)? {
                Kind::Name => {
                    return self
                        .look_up(node, "a variable", Self::address_of)
                        .map(|address| self.place_at(address, span));
                }
                Kind::Index => return self.indexed(first, second, span),
                Kind::Field => return self.field(first, second, span),
                Kind::List => return self.list(node),
                Kind::Own(own) => return L::translate(self, own, node),
                Kind::Integer => self.number(node).map(|number| self.ir.value(number))?,
                Kind::Real => match self
                    .text(node)
                    .parse()
                    .ok()
                    .filter(|real: &f64| real.is_finite())
                {
                    Some(real) => self.ir.value(real),
                    None => return self.fail(real_too_large(span)),
                },
                Kind::Text => self.ir.value(L::text(self.text(node)).as_str()),
                Kind::Unary(operator) => self
                    .value(first)
                    .and_then(|operand| self.unary(operator, operand, span))?,
                Kind::Binary => self.binary(first, second, third)?,
                _ => self.call(node)?,
            };
            if self.ir.ty(expr) == TypeId::UNIT {
                self.fail(mistakes::no_value(self.text(first), span))
            } else {
                Some(self.computed(expr, span))
            }
        })
    }

    /// An integer literal, which may have a sign.
    pub(crate) fn number(&mut self, node: NodeId) -> Option<i64> {
        match self.tree.kind(node) {
            Some(Kind::Unary(_)) => self
                .number(self.tree.parts::<1>(node)[0])
                .map(|number| -number),
            _ if self.text(node).is_empty() => None,
            _ => self
                .text(node)
                .parse()
                .ok()
                .or_else(|| self.fail(number_too_large(self.span(node)))),
        }
    }

    fn list(&mut self, node: NodeId) -> Option<Value> {
        let span = self.span(node);
        let items = self.tree.children(node);
        let mut element = None;
        let mut numbers = Vec::new();
        for &item in items {
            let (ty, part) = match self.tree.kind(item) {
                Some(Kind::List) => self.list(item).and_then(|row| {
                    if let Form::List(part) = row.form {
                        Some((row.ty, part))
                    } else {
                        None
                    }
                })?,
                _ => (TypeId::INT, vec![self.number(item)?]),
            };
            if *element.get_or_insert(ty) != ty {
                return self.fail(mistakes::ragged_rows(
                    self.span(item),
                    part.len(),
                    self.span(items[0]),
                    self.tree.children(items[0]).len(),
                ));
            }
            numbers.extend(part);
        }
        Some(Value {
            ty: self
                .ir
                .module
                .types
                .array(0, items.len() as u64, element.unwrap_or(TypeId::INT)),
            span,
            form: Form::List(numbers),
        })
    }

    fn indexed(&mut self, base: NodeId, list: NodeId, span: Span) -> Option<Value> {
        let array = self.evaluate(base);
        let indexes = self.tree.children(list);
        let indexes: Vec<_> = indexes
            .iter()
            .map(|&index| self.value(index).and_then(|index| self.integer(index)))
            .collect();
        let (array, sizes) = array.map(|array| (array.clone(), self.shape(array.ty).1))?;
        if indexes.len() > sizes.len() {
            return self.fail(mistakes::too_many_indexes(
                self.text(base),
                &self.describe(array.ty),
                sizes.len(),
                span,
            ));
        }
        let mut address = self.address(array);
        for (index, size) in indexes.into_iter().zip(sizes) {
            let is_inside = self
                .ir
                .body
                .ordinal(index?)
                .is_some_and(|index| (0..size as i64).contains(&index));
            address = self.ir.at(span).index(address, index?, !is_inside);
        }
        Some(self.place_at(address, span))
    }

    fn field(&mut self, base: NodeId, name: NodeId, span: Span) -> Option<Value> {
        let structure = self.value(base)?;
        let text = self.text(name);
        let at = self.span(name);
        let Some(fields) = self.fields.get(&structure.ty) else {
            return self.mismatch(&structure, "a structure");
        };
        let Some((index, _, &(ty, symbol))) = fields.get_full(text) else {
            let error = unknown_field(text, &self.spell(structure.ty), at, fields.keys().copied());
            return if self.is_excused(text) {
                None
            } else {
                self.fail(error)
            };
        };
        self.symbols[symbol].uses.push(at);
        let address = ty.map(|_| self.address(structure))?;
        let address = self.ir.at(span).field(address, index);
        Some(self.place_at(address, span))
    }

    fn unary(&mut self, operator: Operator, operand: Value, span: Span) -> Option<ExprId> {
        if operator == Operator::Not {
            return self
                .truth(operand)
                .map(|holds| self.ir.at(span).op(Op::Not, (holds,)));
        } else if self
            .common_type(&operand, &operand)
            .is_none_or(|ty| ty == TypeId::STRING)
        {
            return self.mismatch(&operand, "a number");
        }
        let is_real = operand.ty == TypeId::REAL;
        let number = self.load(operand);
        Some(match operator {
            Operator::Plus => number,
            _ if is_real => self.ir.at(span).folded(Op::Negate, (number,)),
            _ => self.ir.at(span).folded(Op::Sub(Mode::Checked), (0, number)),
        })
    }

    fn binary(&mut self, left: NodeId, sign: NodeId, right: NodeId) -> Option<ExprId> {
        let Some(Kind::Sign(operator)) = self.tree.kind(sign) else {
            return None;
        };
        let left = self.value(left);
        let right = self.value(right);
        if let Operator::And | Operator::Or = operator {
            let [left, right] = [left, right].map(|operand| self.truth(operand?));
            return Some(if operator == Operator::And {
                self.ir.and_then(left?, right?)
            } else {
                self.ir.or_else(left?, right?)
            });
        }
        let left = left?;
        let right = right?;
        // An error is on the operator's line.
        let is_split = self.source.is_split(left.span.start, self.span(sign).start);
        let span = if is_split { self.span(sign) } else { left.span }.to(right.span);
        let common = self.common_type(&left, &right);
        let op = match (operator, common) {
            (Operator::Compare(relation), Some(ty))
                if ty != TypeId::STRING || relation.is_equality() =>
            {
                Op::Compare(relation)
            }
            (Operator::Plus, Some(TypeId::INT)) => Op::Add(Mode::Checked),
            (Operator::Minus, Some(TypeId::INT)) => Op::Sub(Mode::Checked),
            (Operator::Times, Some(TypeId::INT)) => Op::Mul(Mode::Checked),
            (Operator::Divide, Some(TypeId::INT)) => Op::Div(Mode::Checked),
            (Operator::Remainder, Some(TypeId::INT)) => Op::Rem(Mode::Checked),
            (Operator::Plus, Some(TypeId::REAL)) => Op::RealAdd,
            (Operator::Minus, Some(TypeId::REAL)) => Op::RealSub,
            (Operator::Times, Some(TypeId::REAL)) => Op::RealMul,
            (Operator::Divide, Some(TypeId::REAL)) => Op::RealDiv(Mode::Checked),
            _ => {
                return self.fail(bad_operands(
                    self.text(sign),
                    (left.span, self.describe(left.ty)),
                    (right.span, self.describe(right.ty)),
                    span,
                ));
            }
        };
        let operands = (self.load_as(left, common?)?, self.load_as(right, common?)?);
        Some(self.ir.at(span).op(op, operands))
    }
}
