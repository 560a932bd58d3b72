//! Results as text: for a student, for a teacher, for a spreadsheet, and for programs.

mod class;
mod data;
mod entry;
mod html;
mod student;
mod table;
mod tally;

pub use class::{class_csv, class_text};
pub use data::{json, junit};
pub(crate) use entry::failure;
pub use html::site;
pub use student::{case_list, random_text, text};
