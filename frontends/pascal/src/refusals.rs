//! The parts of Free Pascal that plc leaves out, which it refuses by name.

use plc_frontend::mistakes::unsupported;
use plc_frontend::syntax::{NAME, Tokens};
use plc_frontend::{Diagnostic, Source};

pub(crate) const RAW_MEMORY: &str = "raw memory and untyped pointers";
const UNTYPED_FILES: &str = "untyped files";

#[rustfmt::skip]
const NAMES: [(&str, &str); 7] = [
    (UNTYPED_FILES, "file blockread blockwrite"),
    (RAW_MEMORY, "pointer pchar pansichar pbyte getmem freemem reallocmem allocmem ptr ptrint ptruint \
        fillword filldword comparebyte comparemem"),
    ("variants", "variant olevariant"),
    ("the types `currency` and `comp`", "currency comp"),
    ("wide strings", "widestring unicodestring widechar unicodechar utf8string pwidechar"),
    ("threads", "beginthread tthread trtlcriticalsection"),
    ("classes", "tobject tstringlist tstrings tlist freeandnil"),
];

/// What Free Pascal's units declare and plc's do not.
#[rustfmt::skip]
const MISSING: [(&str, &str); 9] = [
    ("System", "settextbuf chdir mkdir rmdir getdir runerror exitproc swap swapendian popcnt rolbyte rolword roldword \
        rolqword rorbyte rorword rordword rorqword sarlongint sarint64 bsfdword bsrdword setstring uniquestring \
        initialize finalize typeinfo bitsizeof readstr utf8encode utf8decode settextcodepage longbool wordbool bytebool"),
    ("SysUtils", "findfirst findnext findclose tsearchrec directoryexists createdir removedir getcurrentdir setcurrentdir \
        expandfilename fileopen filecreate fileread filewrite fileseek fileclose fileage getenvironmentvariable \
        executeprocess formatsettings defaultformatsettings tformatsettings decimalseparator thousandseparator \
        shortdateformat strlen strpas strpcopy strcopy sscanf wraptext floattocurr currtostr currtostrf formatcurr \
        tstringbuilder tencoding exceptobject tbytes beep datetimetotimestamp getlocaltime tsystemtime tguid"),
    ("Math", "setexceptionmask getexceptionmask setroundmode getroundmode setprecisionmode momentskewkurtosis \
        futurevalue presentvalue payment interestrate numberofperiods maxextended minextended"),
    ("StrUtils", "soundex soundexsimilar ansiresemblestext searchbuf iswild xorstring xorencode xordecode stringsreplace \
        findpart tab2space naturalcomparetext"),
    ("DateUtils", "weekof weekoftheyear startofthemonth endofthemonth startoftheyear endoftheyear scandatetime \
        datetimetojuliandate recodedate comparedate comparedatetime"),
    ("Types", "tpoint trect tsize point rect ptinrect"),
    ("Crt", "wherex wherey window insline delline cursoron cursoroff textattr textmode assigncrt screenwidth screenheight"),
    ("Dos", "settime setdate exec getenv fsplit fexpand doserror searchrec"),
    ("Classes", "tstream tfilestream tmemorystream tstringstream tfplist tbits tcomponent tpersistent"),
];

/// The unit of Free Pascal that has a name which plc lacks. The name is in lower case.
pub(crate) fn unit_lacking(name: &str) -> Option<&'static str> {
    listing(&MISSING, name)
}

fn listing(table: &[(&'static str, &str)], name: &str) -> Option<&'static str> {
    let row = table
        .iter()
        .find(|(_, names)| names.split_whitespace().any(|known| known == name));
    row.map(|&(heading, _)| heading)
}

/// The feature that an undeclared name belongs to. The name is in lower case.
pub(crate) fn feature_of(name: &str) -> Option<&'static str> {
    listing(&NAMES, name)
}

/// The first construct that has syntax of its own. It is one only if the tokens do not parse, since
/// its words are not reserved.
pub(crate) fn find(source: &Source, tokens: &Tokens) -> Option<Diagnostic> {
    let text = |index: usize| {
        tokens
            .list
            .get(index)
            .map_or("", |token| source.slice(token.span))
    };
    let mut nesting = Nesting::default();
    (0..tokens.list.len()).find_map(|index| {
        let before = tokens.spelling(index.wrapping_sub(1));
        let after = tokens.spelling(index + 1);
        nesting.pass(before);
        let is = |word: &str| text(index).eq_ignore_ascii_case(word);
        let starts_statement = matches!(before, ";" | "begin" | "then" | "else" | "do" | "repeat");
        let is_used_as_name = matches!(after, ":=" | ":" | "," | "=" | "[" | "." | "^" | "(");
        let feature = match tokens.spelling(index) {
            ";" | ")"
                if nesting.awaits_type && before == NAME && tokens.spelling(index - 2) != NAME =>
            {
                "untyped parameters"
            }
            "const" if before == "of" => "`array of const` parameters",
            "procedure" | "function"
                if nesting.records > 0
                    && after == NAME
                    && before != "("
                    && has_method_body(tokens) =>
            {
                "methods in records"
            }
            NAME if is("library") && index == 0 => "libraries",
            NAME if is("class") && matches!(before, "=" | "packed") && after != "." => {
                "classes other than exceptions with no members of their own"
            }
            NAME if is("object") && matches!(before, "=" | "packed" | "of") => "objects",
            NAME if is("interface") && before == "=" => "interfaces",

            NAME if (is("generic") || is("specialize"))
                && matches!(after, NAME | "function" | "procedure") =>
            {
                "generics"
            }
            NAME if after == "<"
                && matches!(before, "type" | "function" | "procedure" | ":")
                && tokens.spelling(index + 3) == ">" =>
            {
                "generics"
            }
            NAME if is("operator")
                && (before == ";" || nesting.records > 0)
                && !matches!(after, ":" | ",")
                && (tokens.spelling(index + 2) == "(") =>
            {
                "overloaded operators"
            }
            NAME if is("absolute") && matches!(before, NAME | "]") => "`absolute` variables",
            NAME if is_used_as_name => return None,

            NAME if (is("asm") || is("assembler")) && starts_statement => "blocks of assembly",
            NAME if is("external") && before == ";" => "`external` routines",
            NAME if is("threadvar") && after == NAME => "threads",
            NAME if is("helper") && after == "for" => "type helpers",
            NAME if (is("private") || is("public")) && nesting.records > 0 => "methods in records",

            _ => return None,
        };
        Some(unsupported(feature, tokens.list[index].span))
    })
}

#[derive(Default)]
struct Nesting {
    records: usize,
    parentheses: usize,
    /// Whether a `var`, `const` or `out` parameter has had no `:` yet.
    awaits_type: bool,
}

impl Nesting {
    fn pass(&mut self, terminal: &str) {
        match terminal {
            "record" => self.records += 1,
            "end" => self.records = self.records.saturating_sub(1),
            "(" => self.parentheses += 1,
            ")" => self.parentheses = self.parentheses.saturating_sub(1),
            "var" | "const" | "out" => self.awaits_type = self.parentheses > 0,
            NAME | "," => {}
            _ => self.awaits_type = false,
        }
    }
}

/// Tells a method from a routine that follows a record whose `end` is missing.
fn has_method_body(tokens: &Tokens) -> bool {
    (2..tokens.list.len()).any(|index| {
        tokens.spelling(index) == "."
            && matches!(tokens.spelling(index - 2), "procedure" | "function")
    })
}
