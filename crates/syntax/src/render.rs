//! Shows diagnostics with their source lines.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use crate::{Diagnostic, Diagnostics, Location, Severity, Sources, Span};

/// The bytes shown on each side of a mark, and of the mark itself, when a line is very long.
const CONTEXT_LEN: usize = 100;
/// Messages quote the user's words, which can be of any length.
const MAX_MESSAGE_LEN: usize = 600;

/// A diagnostic that no longer needs its [`Sources`], for a web page or an editor.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Report {
    /// Error or warning.
    pub severity: Severity,
    /// What is wrong.
    pub message: String,
    /// Where, if it is in a source file.
    pub location: Option<Location>,
    /// What to do about it.
    pub help: Vec<String>,
    /// All of it with the source lines, as a terminal without colour shows it.
    pub rendered: String,
}

impl Diagnostics {
    /// All diagnostics as a compiler prints them, with ANSI colours if `color`.
    pub fn render(&self, sources: &Sources, color: bool) -> String {
        let mut blocks: Vec<_> = self.iter().map(|d| d.render(sources, color)).collect();
        if self.overflowed {
            blocks.push("note: there are more problems than these; fix these first\n".into());
        }
        blocks.join("\n")
    }

    /// All diagnostics in a structured form.
    pub fn reports(&self, sources: &Sources) -> Vec<Report> {
        let report = |diagnostic: &Diagnostic| Report {
            severity: diagnostic.severity,
            message: tidy(&diagnostic.message),
            location: diagnostic.span.map(|span| sources.location(span)),
            help: diagnostic.help.iter().map(|help| tidy(help)).collect(),
            rendered: diagnostic.render(sources, false),
        };
        self.iter().map(report).collect()
    }
}

impl Diagnostic {
    /// The diagnostic as a compiler prints it, ending in a newline.
    pub fn render(&self, sources: &Sources, color: bool) -> String {
        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
        };
        let mut group = Group::with_title(level.primary_title(tidy(&self.message)));
        for excerpt in self.excerpts(sources) {
            let Location { file, line, column } = excerpt.location;
            let mut snippet = Snippet::source(excerpt.text).line_start(line).fold(false);
            if excerpt.cut_at_start {
                // The renderer would count columns from the cut.
                group = group.element(Origin::path(tidy(&file)).line(line).char_column(column));
            } else {
                snippet = snippet.path(tidy(&file));
            }
            group = group.element(
                snippet.annotations(
                    excerpt
                        .marks
                        .into_iter()
                        .map(|mark| mark.kind.span(mark.range).label(mark.label.map(tidy))),
                ),
            );
        }
        group = group.elements(self.help.iter().map(|help| Level::HELP.message(tidy(help))));
        let renderer = if color { Renderer::styled() } else { Renderer::plain() };
        renderer.render(&[group]) + "\n"
    }

    fn excerpts<'a>(&'a self, sources: &Sources) -> Vec<Excerpt<'a>> {
        let unlabelled = self.span.filter(|own| self.labels.iter().all(|(span, _)| span != own));
        let labels = self.labels.iter().map(|(span, text)| (*span, Some(text.as_str())));
        let mut places: Vec<_> =
            unlabelled.map(|span| (span, None)).into_iter().chain(labels).collect();
        places.sort_by_key(|(span, _)| Some(*span) != self.span);

        let mut excerpts: Vec<Excerpt> = Vec::new();
        for (span, label) in places {
            let index =
                excerpts.iter().position(|excerpt| excerpt.shows(span)).unwrap_or_else(|| {
                    excerpts.push(Excerpt::around(span, sources));
                    excerpts.len() - 1
                });
            let is_own = Some(span) == self.span;
            let kind = if is_own { AnnotationKind::Primary } else { AnnotationKind::Context };
            let range = excerpts[index].range_of(span, sources);
            excerpts[index].marks.push(Mark { kind, range, label });
        }
        excerpts
    }
}

/// One source line, or the part of it around a span.
struct Excerpt<'a> {
    window: Span,
    text: String,
    cut_at_start: bool,
    location: Location,
    marks: Vec<Mark<'a>>,
}

struct Mark<'a> {
    kind: AnnotationKind,
    range: Range<usize>,
    label: Option<&'a str>,
}

impl Excerpt<'_> {
    const CUT: &'static str = "...";

    fn around(span: Span, sources: &Sources) -> Self {
        let source = sources.text(span.file);
        let at = source.floor_char_boundary(span.start as usize);
        let line_start = source[..at].rfind('\n').map_or(0, |newline| newline + 1);
        let line_end = source[at..].find('\n').map_or(source.len(), |newline| at + newline);
        let cut_at_start = at - line_start > 2 * CONTEXT_LEN;
        let start = if cut_at_start {
            source.floor_char_boundary(at - CONTEXT_LEN / 2)
        } else {
            line_start
        };
        let end = line_end.min(source.floor_char_boundary(at + 2 * CONTEXT_LEN));
        let cut = |is_cut| if is_cut { Self::CUT } else { "" };
        let text =
            [cut(cut_at_start), &printable(&source[start..end]), cut(end < line_end)].concat();
        let (window, location) = (Span::new(span.file, start..end), sources.location(span));
        Self { window, text, cut_at_start, location, marks: vec![] }
    }

    fn shows(&self, span: Span) -> bool {
        span.file == self.window.file && (self.window.start..=self.window.end).contains(&span.start)
    }

    fn range_of(&self, span: Span, sources: &Sources) -> Range<usize> {
        let shown = sources.snippet(self.window);
        let position = |offset: u32| {
            let len = shown.floor_char_boundary(offset.saturating_sub(self.window.start) as usize);
            printable(&shown[..len]).len() + if self.cut_at_start { Self::CUT.len() } else { 0 }
        };
        position(span.start)..position(span.end.max(span.start))
    }
}

/// Replaces each character that could steer a terminal with one that stands for it.
pub fn printable(text: &str) -> String {
    const CONTROL_PICTURES: u32 = 0x2400;
    let replace = |character: char| match character {
        '\t' => character,
        '\0'..' ' => char::from_u32(CONTROL_PICTURES + character as u32).unwrap_or(' '),
        '\u{7f}'..='\u{9f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => '\u{fffd}',
        _ => character,
    };
    text.chars().map(replace).collect()
}

fn tidy(message: &str) -> String {
    if message.len() <= MAX_MESSAGE_LEN {
        return printable(message);
    }
    let head = &message[..message.floor_char_boundary(MAX_MESSAGE_LEN / 2)];
    let tail = &message[message.floor_char_boundary(message.len() - MAX_MESSAGE_LEN / 2)..];
    printable(&format!("{head}...{tail}"))
}
