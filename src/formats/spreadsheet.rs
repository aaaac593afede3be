//! Keeps a spreadsheet from running the text of a CSV cell as a formula.

/// A spreadsheet that splits rows by another mark than the comma ignores our quotes, and starts a cell
/// after each of these.
const CELL_ENDS: [char; 4] = [';', '\t', '\n', '\r'];

/// With or without apostrophes before it, so that [`unguarded`] can tell its own from the user's.
fn is_formula(piece: &str) -> bool {
    let is_number = piece.trim_end_matches(CELL_ENDS).parse::<f64>().is_ok_and(f64::is_finite);
    piece.trim_start_matches([' ', '\'', '"']).starts_with(['=', '+', '-', '@']) && !is_number
}

/// Each piece that could be run gets a leading apostrophe.
pub(crate) fn guarded(text: &str) -> String {
    let pieces = text.split_inclusive(CELL_ENDS);
    pieces.flat_map(|piece| [if is_formula(piece) { "'" } else { "" }, piece]).collect()
}

/// The text that [`guarded`] was given.
pub(crate) fn unguarded(text: &str) -> String {
    let pieces = text.split_inclusive(CELL_ENDS);
    pieces
        .map(|piece| piece.strip_prefix('\'').filter(|rest| is_formula(rest)).unwrap_or(piece))
        .collect()
}

#[test]
fn each_formula_is_guarded_and_comes_back() {
    for (text, cell) in [
        ("=2+2", "'=2+2"),
        ("a;=2+2", "a;'=2+2"),
        ("a\t @x;b\n-c", "a\t' @x;b\n'-c"),
        ("a;\"=1", "a;'\"=1"),
        ("'=1", "''=1"),
        ("-5;+1.5;a-b;'c", "-5;+1.5;a-b;'c"),
    ] {
        assert_eq!((guarded(text), unguarded(cell)), (cell.into(), text.into()));
    }
}
