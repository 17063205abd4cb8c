//! Assembles the scene, and cuts everything in it down to what is needed.

mod capacities;
mod clips;
mod programs;
mod subsets;

use std::collections::HashSet;
use std::mem::take;

use pixplan_plan::model::{Action, Binding, Scene, Screen, Shape};

pub use clips::ink_of;
pub use programs::node_programs;

use crate::Options;
use crate::context::{Context, Precedence};
use crate::value::Fields;

pub fn scene(
    cx: &mut Context,
    screens: Vec<Screen>,
    bindings: Vec<Binding>,
    options: &Options,
) -> Scene {
    let recordings = take(&mut cx.recordings).into_iter().map(|rule| (Precedence::Default, rule));
    cx.rules.splice(..0, recordings);
    cx.rules.sort_by_key(|(precedence, _)| *precedence);
    let mut scene = Scene {
        width: cx.panel.width,
        height: cx.panel.height,
        depth: cx.panel.depth,
        palette: cx.panel.palette,
        placeholder: cx.placeholder.clone(),
        fields: cx.fields.to_vec(),
        rules: take(&mut cx.rules).into_iter().map(|(_, rule)| rule).collect(),
        bindings,
        screens,
        fonts: vec![],
        pictures: take(&mut cx.pictures),
        zones: cx.zones.clone(),
    };
    drop_unread_fields(&mut scene);
    capacities::size_text_fields(&mut scene, &cx.fields, options);
    scene.fonts = subsets::fonts(cx, &scene.fields, options);
    if !cx.reporter.diagnostics.has_errors() {
        clips::tighten(&mut scene);
    }
    scene
}

/// Removes the compiler's own fields that folding has left without a reader.
fn drop_unread_fields(scene: &mut Scene) {
    let ops = programs::outside_fields(scene).flat_map(|program| &program.0);
    let mut read: HashSet<String> = ops.filter_map(Fields::read_by).map(String::from).collect();
    for action in scene.rules.iter().flat_map(|rule| &rule.actions) {
        if let Action::Set(name, _) | Action::Push(name, _) = action {
            read.insert(name.clone());
        }
    }
    for node in scene.screens.iter().flat_map(|screen| &screen.nodes) {
        if let Shape::Chart(chart) = &node.shape {
            read.insert(chart.series.clone());
        }
    }
    for field in scene.fields.iter().rev() {
        if read.contains(&field.name) {
            let ops = field.formula.iter().flat_map(|formula| &formula.0);
            read.extend(ops.filter_map(Fields::read_by).map(String::from));
        }
    }
    scene.fields.retain(|field| !field.name.starts_with('$') || read.contains(&field.name));
}
