//! What the smaller units declare, in the form that `table` explains.

use super::Meaning::{self, Routine, Type};
use super::Recipe::{self as R, Library};

#[rustfmt::skip]
pub(super) const STRUTILS: &[(&str, Meaning)] = &[
    ("IfThen", Routine("boolean string string= -> string", R::IfThen)),
    ("LeftStr AnsiLeftStr", Routine("string int64 -> string", Library("left_str"))),
    ("RightStr AnsiRightStr", Routine("string int64 -> string", Library("right_str"))),
    ("MidStr AnsiMidStr", Routine("string int64 int64 -> string", Library("copy"))),
    ("ReverseString AnsiReverseString", Routine("string -> string", Library("reversed"))),
    ("DupeString", Routine("string int64 -> string", Library("repeated"))),
    ("StuffString", Routine("string int64 int64 string -> string", Library("stuffed"))),
    ("ReplaceStr AnsiReplaceStr", Routine("string string string -> string", Library("replace_all"))),
    ("ReplaceText AnsiReplaceText", Routine("string string string -> string", Library("replace_all_folded"))),
    ("AnsiProperCase", Routine("string charset -> string", Library("proper_case"))),
    ("RandomFrom", Routine("string[] -> string", Library("random_element"))),

    ("PosEx", Routine("string string int64=1 -> integer", Library("pos"))),
    ("RPos", Routine("string string -> integer", Library("last_pos"))),
    ("RPosEx", Routine("string string int64 -> integer", Library("last_pos_until"))),
    ("NPos", Routine("string string int64 -> integer", Library("nth_pos"))),
    ("PosSet", Routine("charset string int64=1 -> integer", Library("pos_in_set"))),
    ("PosSetEx", Routine("charset string int64 -> integer", Library("pos_in_set"))),
    ("ContainsStr AnsiContainsStr", Routine("string string -> boolean", Library("contains"))),
    ("ContainsText AnsiContainsText", Routine("string string -> boolean", Library("contains_folded"))),
    ("StartsStr AnsiStartsStr", Routine("string string -> boolean", Library("is_start"))),
    ("StartsText AnsiStartsText", Routine("string string -> boolean", Library("is_start_folded"))),
    ("EndsStr AnsiEndsStr", Routine("string string -> boolean", Library("is_end"))),
    ("EndsText AnsiEndsText", Routine("string string -> boolean", Library("is_end_folded"))),
    ("IndexStr AnsiIndexStr", Routine("string string[] -> integer", Library("index_among"))),
    ("IndexText AnsiIndexText", Routine("string string[] -> integer", Library("index_among_folded"))),
    ("MatchStr AnsiMatchStr", Routine("string string[] -> boolean", Library("is_among"))),
    ("MatchText AnsiMatchText", Routine("string string[] -> boolean", Library("is_among_folded"))),

    ("SplitString", Routine("string string -> []string", Library("split"))),
    ("WordCount", Routine("string charset -> integer", Library("word_count"))),
    ("WordPosition", Routine("int64 string charset -> integer", Library("word_position"))),
    ("ExtractWord", Routine("int64 string charset -> string", Library("extract_word"))),
    ("ExtractDelimited", Routine("int64 string charset -> string", Library("extract_delimited"))),
    ("IsWordPresent", Routine("string string charset -> boolean", Library("has_word"))),
    ("IsEmptyStr", Routine("string charset -> boolean", Library("is_only_delimiters"))),
    ("Copy2Symb", Routine("string char -> string", Library("copy_to_symbol"))),
    ("Copy2SymbDel", Routine("&string char -> string", Library("cut_to_symbol"))),
    ("Copy2Space", Routine("string -> string", Library("copy_to_space"))),
    ("Copy2SpaceDel", Routine("&string -> string", Library("cut_to_space"))),

    ("PadLeft", Routine("string int64 -> string", Library("pad_left"))),
    ("PadRight", Routine("string int64 -> string", Library("pad_right"))),
    ("PadCenter", Routine("string int64 -> string", Library("pad_centre"))),
    ("AddChar", Routine("char string int64 -> string", Library("pad_left_with"))),
    ("AddCharR", Routine("char string int64 -> string", Library("pad_right_with"))),
    ("DelSpace", Routine("string -> string", Library("without_spaces"))),
    ("DelSpace1", Routine("string -> string", Library("with_single_spaces"))),
    ("DelChars", Routine("string char -> string", Library("without_character"))),
    ("TrimSet", Routine("string charset -> string", Library("trim_set"))),
    ("TrimLeftSet", Routine("string charset -> string", Library("trim_left_set"))),
    ("TrimRightSet", Routine("string charset -> string", Library("trim_right_set"))),

    ("IntToBin", Routine("int64 int64 -> string", Library("bin_str"))),
    ("IntToRoman", Routine("int64 -> string", Library("to_roman"))),
    ("RomanToInt", Routine("string -> integer", Library("from_roman"))),
    ("Dec2Numb", Routine("int64 int64 int64 -> string", Library("to_base"))),
    ("Numb2Dec", Routine("string int64 -> integer", Library("from_base"))),
    ("Hex2Dec", Routine("string -> integer", Library("from_hex"))),
    ("Numb2USA", Routine("string -> string", Library("with_thousands"))),
];

#[rustfmt::skip]
pub(super) const DATEUTILS: &[(&str, Meaning)] = &[
    ("Today", Routine("-> real", Library("today"))),
    ("DateOf", Routine("real -> real", Library("whole_part"))), ("TimeOf", Routine("real -> real", Library("fraction"))),
    ("YearOf", Routine("real -> integer", Library("year_of"))),
    ("MonthOf MonthOfTheYear", Routine("real -> integer", Library("month_of"))),
    ("DayOf DayOfTheMonth", Routine("real -> integer", Library("day_of"))),
    ("HourOf", Routine("real -> integer", Library("hour_of"))),
    ("MinuteOf", Routine("real -> integer", Library("minute_of"))),
    ("SecondOf", Routine("real -> integer", Library("second_of"))),
    ("MilliSecondOf", Routine("real -> integer", Library("millisecond_of"))),
    ("DayOfTheWeek", Routine("real -> integer", Library("day_from_monday"))),
    ("DayOfTheYear", Routine("real -> integer", Library("day_of_year"))),
    ("DaysInAMonth", Routine("int64 int64 -> integer", Library("days_in_month"))),
    ("DaysInAYear", Routine("int64 -> integer", Library("days_in_year"))),
    ("IsValidDate", Routine("int64 int64 int64 -> boolean", Library("is_valid_date"))),
    ("EncodeDateTime", Routine("int64 int64 int64 int64 int64 int64 int64 -> real", Library("encode_date_time"))),
    ("IncYear", Routine("real int64=1 -> real", Library("add_years"))),
    ("IncWeek", Routine("real int64=1 -> real", Library("add_weeks"))),
    ("IncDay", Routine("real int64=1 -> real", Library("add_days"))),
    ("IncHour", Routine("real int64=1 -> real", Library("add_hours"))),
    ("IncMinute", Routine("real int64=1 -> real", Library("add_minutes"))),
    ("IncSecond", Routine("real int64=1 -> real", Library("add_seconds"))),
    ("YearsBetween", Routine("real real -> integer", Library("years_between"))),
    ("MonthsBetween", Routine("real real -> integer", Library("months_between"))),
    ("WeeksBetween", Routine("real real -> integer", Library("weeks_between"))),
    ("DaysBetween", Routine("real real -> integer", Library("days_between"))),
    ("HoursBetween", Routine("real real -> int64", Library("hours_between"))),
    ("MinutesBetween", Routine("real real -> int64", Library("minutes_between"))),
    ("SecondsBetween", Routine("real real -> int64", Library("seconds_between"))),
    ("MilliSecondsBetween", Routine("real real -> int64", Library("milliseconds_between"))),
    ("DateTimeToUnix", Routine("real -> int64", Library("to_unix_time"))),
    ("UnixToDateTime", Routine("int64 -> real", Library("from_unix_time"))),
];

#[rustfmt::skip]
pub(super) const TYPES: &[(&str, Meaning)] = &[
    ("TIntegerDynArray", Type("[]integer")), ("TInt64DynArray", Type("[]int64")), ("TQWordDynArray", Type("[]qword")),
    ("TCardinalDynArray TLongWordDynArray", Type("[]cardinal")), ("TWordDynArray", Type("[]word")),
    ("TSmallIntDynArray", Type("[]smallint")), ("TShortIntDynArray", Type("[]shortint")), ("TByteDynArray", Type("[]byte")),
    ("TBooleanDynArray", Type("[]boolean")), ("TStringDynArray", Type("[]string")),
    ("TDoubleDynArray", Type("[]real")), ("TSingleDynArray", Type("[]single")), ("TExtendedDynArray", Type("[]extended")),
];

#[rustfmt::skip]
pub(super) const DOS: &[(&str, Meaning)] = &[
    ("GetDate", Routine("&word &word &word &word", Library("get_date"))),
    ("GetTime", Routine("&word &word &word &word", Library("get_time"))),
];
