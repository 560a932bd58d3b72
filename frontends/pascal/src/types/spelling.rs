//! What types and their values are called in a message.

use super::{Base, Heading, Ordinal, Parameter, Shape, Ty, Types};

impl Types {
    /// As a declaration would write it.
    pub(crate) fn spell(&self, ty: Ty) -> String {
        match self[ty] {
            _ if !self.names[ty].is_empty() => self.names[ty].clone(),
            Shape::Ordinal(Ordinal {
                base: Base::Enumeration(id),
                ..
            }) if self.enumerations[id].ty == ty => {
                format!("({}, …)", self.enumerations[id].members[0].0)
            }
            Shape::Ordinal(Ordinal { low, high, .. }) => {
                format!(
                    "{}..{}",
                    self.spell_value(ty, low),
                    self.spell_value(ty, high)
                )
            }
            Shape::String { capacity } => format!("string[{}]", capacity.unwrap_or_default()),
            Shape::Array { index, element } => {
                format!("array[{}] of {}", self.spell(index), self.spell(element))
            }
            Shape::Dynamic(element) | Shape::Open(element) => {
                format!("array of {}", self.spell(element))
            }
            Shape::Set(Ty::VOID) => "[]".to_owned(),
            Shape::Set(element) => format!("set of {}", self.spell(element)),
            Shape::Record(_) => "record".to_owned(),
            Shape::Pointer(pointer) if self.is_plain(ty) => {
                format!("^{}", self.spell(self.targets[pointer]))
            }
            Shape::Pointer(_) => "pointer".to_owned(),
            Shape::Routine(heading) => self.spell_heading("", &self.headings[heading]),
            Shape::File(element) => format!("file of {}", self.spell(element)),
            Shape::Class(class) => self.classes[class].name.clone(),
            Shape::Nil => "nil".to_owned(),
            Shape::Text => "Text".to_owned(),
            _ => "?".to_owned(),
        }
    }

    pub(crate) fn spell_heading(
        &self,
        name: &str,
        Heading { parameters, result }: &Heading,
    ) -> String {
        let spell = |parameter: &Parameter| {
            format!(
                "{}{}",
                if parameter.passing.is_variable() {
                    "var "
                } else {
                    ""
                },
                self.spell(parameter.ty)
            )
        };
        let space = if name.is_empty() { "" } else { " " };
        let list = parameters.iter().map(spell).collect::<Vec<_>>().join("; ");
        match *result {
            Ty::VOID => format!("procedure{space}{name}({list})"),
            _ => format!("function{space}{name}({list}): {}", self.spell(*result)),
        }
    }

    /// A value of an ordinal type, as a program would write it.
    pub(crate) fn spell_value(&self, ty: Ty, value: i64) -> String {
        match self.base(ty) {
            Some(Base::Boolean) => (value != 0).to_string(),
            Some(Base::Char) => match char::from_u32(value as u32).filter(|c| !c.is_control()) {
                Some(character) => format!("'{character}'"),
                None => format!("#{value}"),
            },
            Some(Base::Enumeration(id))
                if let Some((name, _)) = self.enumerations[id]
                    .members
                    .iter()
                    .find(|member| member.1 == value) =>
            {
                name.clone()
            }
            _ => value.to_string(),
        }
    }

    /// With its article, for a message.
    pub(crate) fn describe(&self, ty: Ty) -> String {
        let name = self.spell(ty);
        let article = if name.starts_with(['a', 'e', 'i', 'o', 'A', 'E', 'I', 'O']) {
            "an"
        } else {
            "a"
        };
        match ty {
            Ty::VOID => "no value".to_owned(),
            Ty::NIL => "`nil`".to_owned(),
            Ty::INTEGER | Ty::BOOLEAN | Ty::CHAR | Ty::REAL | Ty::STRING => {
                format!("{article} {name}")
            }
            _ => format!("{article} `{name}`"),
        }
    }
}
