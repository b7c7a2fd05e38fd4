//! Draws a diagnostic on the source that it concerns.
//!
//! The drawing is done by `annotate-snippets`, which is given only a small excerpt, so that the cost of a
//! message does not depend on the size of the file or the length of its lines.

use std::ops::Range;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Patch, Renderer, Snippet};

use super::words::is_unprintable;
use super::{Diagnostic, Label, printable};
use crate::source::{SourceFile, Span};

/// How many bytes of a line are kept on each side of a mark, and the most that one mark covers.
const REACH: u32 = 400;
/// Labels further apart than this many bytes get an excerpt each.
const NEAR: u32 = 20_000;

pub fn render(diagnostic: &Diagnostic, source: &SourceFile, color: bool) -> String {
    let level = if diagnostic.is_error { Level::ERROR } else { Level::WARNING };
    let mut main = Group::with_title(level.primary_title(&diagnostic.message).id(diagnostic.code.id()));

    let start = diagnostic.primary.span.start;
    let (near, far): (Vec<_>, Vec<_>) =
        diagnostic.secondary.iter().partition(|label| label.span.start.abs_diff(start) < NEAR);
    let mut drawings = vec![draw(source, (AnnotationKind::Primary, &diagnostic.primary), &near)];
    drawings.extend(far.into_iter().map(|label| draw(source, (AnnotationKind::Context, label), &[])));
    let (snippets, places): (Vec<_>, Vec<_>) = drawings.into_iter().unzip();
    main = main.elements(snippets);
    main = main.elements(diagnostic.notes.iter().map(|note| Level::NOTE.message(note)));

    let groups = match (&diagnostic.help, patched(diagnostic, source)) {
        (Some(help), Some(patched)) => vec![main, Level::HELP.secondary_title(help).element(patched)],
        (Some(help), None) => vec![main.element(Level::HELP.message(help))],
        (None, _) => vec![main],
    };
    let text = if color { Renderer::styled() } else { Renderer::plain() }.render(&groups);
    places.into_iter().flatten().fold(text, |text, [drawn, real]| text.replacen(&drawn, &real, 1))
}

/// An excerpt that begins within a line is drawn with a wrong column, so it comes with its place as that is
/// drawn, and as it really is.
fn draw<'a>(
    source: &SourceFile,
    (kind, first): (AnnotationKind, &'a Label),
    others: &[&'a Label],
) -> (Snippet<'a, Annotation<'a>>, Option<[String; 2]>) {
    let labels =
        || [(kind, first)].into_iter().chain(others.iter().map(|&label| (AnnotationKind::Context, label)));
    let excerpt = Excerpt::around(source, labels().map(|(_, label)| first_line(source, label.span)));
    let annotations = labels().map(|(kind, label)| {
        let text = Some(label.text.as_str()).filter(|text| !text.is_empty());
        kind.span(excerpt.range(first_line(source, label.span))).label(text)
    });
    let snippet = Snippet::source(excerpt.text.clone()).line_start(excerpt.line).annotations(annotations);
    let name = printable(source.name());
    let (place, cut) = (source.position(first.span.start), source.position(excerpt.offset));
    let columns =
        (cut.line == place.line && cut.column > 1).then(|| [place.column + 1 - cut.column, place.column]);
    let places = columns.map(|columns| columns.map(|column| format!("{name}:{}:{column}", place.line)));
    (snippet.path(name), places)
}

/// The source with the suggested edits made, if they fit on a few short lines.
fn patched<'a>(diagnostic: &'a Diagnostic, source: &SourceFile) -> Option<Snippet<'a, Patch<'a>>> {
    let edits = &diagnostic.edits;
    let changed = edits.first()?.span.to(edits.last()?.span);
    let fits = |text: &str| text.len() < REACH as usize && !text.chars().any(is_unprintable);
    if changed.end - changed.start > REACH || !edits.iter().all(|edit| fits(&edit.replacement)) {
        return None;
    }
    let excerpt = Excerpt::around(source, edits.iter().map(|edit| edit.span));
    let patches = edits.iter().map(|edit| Patch::new(excerpt.range(edit.span), &edit.replacement));
    let is_short = excerpt.text.lines().all(|line| line.len() <= 160);
    is_short.then(|| Snippet::source(excerpt.text.clone()).line_start(excerpt.line).patches(patches))
}

/// The part of a span that is marked: no more than its first line.
fn first_line(source: &SourceFile, span: Span) -> Span {
    let line = source.line_span(source.position(span.start).line);
    let start = span.start.min(line.end);
    Span { start, end: boundary(source, span.end.min(line.end).min(start + REACH)) }
}

fn boundary(source: &SourceFile, offset: u32) -> u32 {
    (0..=offset).rev().find(|&at| source.text().is_char_boundary(at as usize)).unwrap_or(0)
}

struct Excerpt {
    text: String,
    offset: u32,
    line: usize,
}

impl Excerpt {
    fn around(source: &SourceFile, spans: impl Iterator<Item = Span>) -> Excerpt {
        let (low, high) =
            spans.fold((u32::MAX, 0), |(low, high), span| (low.min(span.start), high.max(span.end)));
        let line = source.position(low).line;
        let line_start = source.line_span(line).start;
        let start = boundary(source, line_start.max(low.saturating_sub(REACH)));
        let end =
            boundary(source, source.line_span(source.position(high).line).end.clamp(high, high + REACH));
        let text = inert(source.slice(Span { start, end }));
        Excerpt { text, offset: start, line: line as usize }
    }

    fn range(&self, span: Span) -> Range<usize> {
        (span.start - self.offset) as usize..(span.end - self.offset) as usize
    }
}

/// Replaces what the renderer would pass to the terminal raw, keeping every byte offset.
fn inert(text: &str) -> String {
    let replace = |(at, character): (usize, char)| match character {
        '\r' if !text[at..].starts_with("\r\n") => '\n',
        _ if character.is_ascii() || !is_unprintable(character) => character,
        _ if character.len_utf8() == 2 => '¿',
        _ => char::REPLACEMENT_CHARACTER,
    };
    text.char_indices().map(replace).collect()
}
