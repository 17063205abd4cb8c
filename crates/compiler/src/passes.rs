//! The whole compile, one pass after another.

use pixplan_assets::Cache;
use pixplan_plan::model::{Package, Plan};
use pixplan_syntax::{Diagnostic, Diagnostics, FileId, Node, Sources, Span};

use crate::context::Context;
use crate::{Options, declare, finish, imports, panel};

/// What a file is compiled for.
#[derive(Clone, Copy, PartialEq)]
pub enum Goal {
    Plan,
    /// Only its diagnostics, so it may be a file of parts that has no screen.
    Check,
}

pub struct Job<'j> {
    pub root: FileId,
    pub options: &'j Options,
    pub goal: Goal,
    pub cache: &'j Cache,
}

pub fn run(
    job: &Job,
    nodes: Vec<Node>,
    sources: &mut Sources,
    diagnostics: &mut Diagnostics,
) -> Option<(Plan, Package)> {
    let statements = imports::resolve(job.root, nodes, sources, diagnostics)?;
    let has = |keyword: &str| statements.iter().any(|node| node.name.text == keyword);
    let is_parts = job.goal == Goal::Check
        && !statements.is_empty()
        && !has("screen")
        && !has("panel")
        && !has("if");
    let chosen = panel::choose(job, &statements, is_parts, sources, diagnostics)?;

    let mut cx = Context::new(&chosen.compiled.panel, job.cache, sources, diagnostics);
    let outline = declare::declarations(&mut cx, &statements, job.root);
    let screens = declare::screens(&mut cx, &outline);
    let bindings = declare::controls(&mut cx, &outline, &chosen);
    if outline.screens.is_empty() && !is_parts && !cx.reporter.diagnostics.has_errors() {
        let error = Diagnostic::error(Span::new(job.root, 0..0), "this layout has no screen");
        cx.reporter.report(error.help("add one, as in `screen main { text \"Hello\" }`"));
    }
    declare::check_tests(&mut cx, &outline);
    let scene = (!cx.reporter.diagnostics.has_errors())
        .then(|| finish::scene(&mut cx, screens, bindings, job.options));
    let feeds = std::mem::take(&mut cx.feeds);
    declare::check_unused_components(&mut cx, job.root);
    if !is_parts && !cx.reporter.exhausted {
        declare::warn_of_unused_data(&mut cx, &statements, &outline, job.root);
    }

    let scene = scene.filter(|_| !is_parts && !diagnostics.has_errors())?;
    let plan = Plan { panel: chosen.compiled.panel, driver: chosen.compiled.driver, scene, feeds };
    let package = plan.package().map_err(|invalid| {
        Diagnostic::error(
            Span::new(job.root, 0..0),
            format!("this layout cannot be stored as a plan: {invalid}"),
        )
    });
    diagnostics.ok(package).map(|package| (plan, package))
}
