//! The modes of Free Pascal, and what each changes.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::EnumString, strum::VariantNames)]
#[strum(serialize_all = "lowercase")]
pub(crate) enum Dialect {
    #[default]
    ObjFpc,
    Fpc,
    Delphi,
    /// Turbo Pascal.
    Tp,
    /// ISO 7185.
    Iso,
}

impl Dialect {
    pub(crate) fn is_iso(self) -> bool {
        self == Self::Iso
    }

    pub(crate) fn is_borland(self) -> bool {
        matches!(self, Self::Delphi | Self::Tp)
    }

    pub(crate) fn nests_comments(self) -> bool {
        matches!(self, Self::ObjFpc | Self::Fpc)
    }

    /// Whether a function's bare name is a call inside its own body too, and not its result.
    pub(crate) fn calls_own_name(self) -> bool {
        self.is_borland() || self.is_iso()
    }

    /// What an `integer` takes in a typed file.
    pub(crate) fn integer_bytes(self) -> u64 {
        if matches!(self, Self::Fpc | Self::Tp) {
            2
        } else {
            4
        }
    }
}
