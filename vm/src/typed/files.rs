//! The instructions that ask the host. In their strings, each character stands for one byte.

use super::Plain;
use super::text::bytes_of;
use crate::fault::{Cause, Fallible};
use crate::host::{Answer, FileError, Opening, Request};
use crate::machine::Machine;

/// By the operand of `fileopen`.
const OPENINGS: [Opening; 4] = [
    Opening::Existing,
    Opening::Either,
    Opening::New,
    Opening::Scratch,
];

impl Machine<'_> {
    /// Borrows the operands, and gives the result.
    pub(super) fn on_host(&mut self, plain: Plain, operands: [u64; 3]) -> Fallible<u64> {
        let answer = match self.request(plain, operands) {
            Some(request) => self.ask_host(request)?,
            None => Err(FileError::Refused),
        };
        match answer {
            Ok(Answer::Number(number)) => Ok(number),
            Ok(Answer::Bytes(bytes)) => {
                let text: String = bytes.into_iter().map(char::from).collect();
                self.typed.strings.make(&text, &mut self.budget)
            }
            Err(_) if plain == Plain::FileRead => Cause::UnreadableFile.raise(),
            Err(error) if let Some(code) = error.code() => Ok(code as u64),
            Err(_) => {
                let mut paths = self.path_at(operands[0]);
                if plain == Plain::FileRename {
                    paths = format!("{paths} or {}", self.path_at(operands[1]));
                }
                Cause::OutsideFolders(paths).raise()
            }
        }
    }

    /// None if an operand makes no sense.
    fn request(&self, plain: Plain, [first, second, third]: [u64; 3]) -> Option<Request> {
        let natural = |bits: u64| (bits as i64 >= 0).then_some(bits);
        let handle = first;
        Some(match plain {
            Plain::FileOpen => Request::Open(
                self.path_at(first),
                *OPENINGS.get(usize::try_from(second).ok()?)?,
            ),
            Plain::FileDelete => Request::Delete(self.path_at(first)),
            Plain::FileRename => Request::Rename {
                old: self.path_at(first),
                new: self.path_at(second),
            },
            Plain::FileClose => Request::Close { handle },
            Plain::FileSize => Request::Size { handle },
            Plain::FileResize => Request::Resize {
                handle,
                size: natural(second)?,
            },
            Plain::FileRead => {
                // More than this could not become a string, so the limit on memory ends such a run.
                let count = natural(third)?.min(self.budget.spare() as u64 + 1) as usize;
                Request::Read {
                    handle,
                    position: natural(second)?,
                    count,
                }
            }
            Plain::FileWrite => {
                let bytes = bytes_of(self.typed.strings.get(third))?;
                Request::Write {
                    handle,
                    position: natural(second)?,
                    bytes,
                }
            }
            _ => Request::Clock,
        })
    }

    fn path_at(&self, string: u64) -> String {
        String::from_iter(self.typed.strings.get(string))
    }

    fn ask_host(&mut self, request: Request) -> Fallible<Result<Answer, FileError>> {
        let (answer, held) = self
            .limits
            .host
            .ask(self.steps, request, self.budget.spare());
        self.budget.give(std::mem::take(&mut self.host_memory));
        self.budget.take(held)?;
        self.host_memory = held;
        Ok(answer)
    }
}
