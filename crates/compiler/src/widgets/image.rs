//! `image`.

use std::path::PathBuf;

use pixplan_assets::{Dither, Filter, Fit, Image, PictureOptions};
use pixplan_plan::model::{Picture, Shape};
use pixplan_syntax::Span;

use super::meter::Placeholder;
use super::{Backing, Kind, PLAIN, backing, square};
use crate::context::Context;
use crate::element::{Element, Flow, Length, Need, Slot, Widget, X, Y};
use crate::eval::Evaluator;
use crate::fault::{Result, advise, asset, fail};
use crate::limits::{MAX_PICTURE_BYTES, MAX_PIXELS};
use crate::paint::{Painter, length};
use crate::props::Props;
use crate::value::{Scalar, Value};

pub const IMAGE: Kind = Kind {
    names: &["image"],
    props: &["src", "size", "scale", "fit", "filter", "dither", "stencil"],
    shared: &[backing::PROPS],
    args: 1,
    build,
    ..PLAIN
};

const FITS: &[(&str, Fit)] = &[
    ("contain", Fit::Contain),
    ("cover", Fit::Cover),
    ("stretch", Fit::Stretch),
    ("fill", Fit::Stretch),
];
const FILTERS: &[(&str, Filter)] =
    &[("auto", Filter::Auto), ("nearest", Filter::Nearest), ("smooth", Filter::Smooth)];
const DITHERS: &[(&str, Dither)] = &[
    ("none", Dither::None),
    ("ordered", Dither::Ordered),
    ("floyd-steinberg", Dither::FloydSteinberg),
    ("diffusion", Dither::FloydSteinberg),
];

struct Pictures {
    /// Which of the files shows.
    index: Scalar,
    files: Vec<(PathBuf, Image)>,
    natural: [i32; 2],
    /// The size in pixels that the layout states.
    stated: [Option<i32>; 2],
    /// Whether it takes the size of its box, and not its own.
    fills: bool,
    options: PictureOptions,
    color: Scalar,
    placeholder: Placeholder,
    span: Span,
}

fn build<'a>(
    cx: &mut Context<'a>,
    props: &mut Props<'a>,
    element: &mut Element<'a>,
    _: &Flow,
) -> Result<()> {
    Backing::apply(cx, props, element);
    if props.has("size") {
        square(cx, props, element);
    }
    let dither = props.expr(cx, "dither", |cx, expr, scope| match expr.bool() {
        Ok(flag) => Ok(if flag { Dither::FloydSteinberg } else { Dither::None }),
        Err(_) => cx.choice(expr, DITHERS, scope),
    });
    let options = PictureOptions {
        fit: props.choice(cx, "fit", FITS).unwrap_or(Fit::Contain),
        filter: props.choice(cx, "filter", FILTERS).unwrap_or(Filter::Auto),
        dither,
        stencil: props.flag(cx, "stencil"),
        ..PictureOptions::default()
    };
    let scale = props.expr(cx, "scale", |cx, expr, scope| {
        let scale = match cx.eval(expr, scope)? {
            Value::Percent(percent) => percent / 100.0,
            _ => cx.fixed(expr, scope)?,
        };
        if scale > 0.0 { Ok(scale) } else { fail(expr.span, "a scale must be above 0") }
    });
    let subject = props.subject("src", "a file name")?;
    let (name, span) = (cx.text(subject, &props.scope)?, subject.span);
    let Some((index, names)) = name.choices() else {
        return advise(
            span,
            "pictures are part of the plan, so live text cannot name one",
            "choose among files with `(a ? \"one.png\" : \"two.png\")`",
        );
    };
    let (mut files, mut natural) = (Vec::new(), [0; 2]);
    for name in names.iter() {
        cx.spend(100, span)?;
        let path = cx.reporter.sources.resolve(span.file, name);
        cx.reporter.sources.record(&path);
        let image = cx.cache.image(&path).map_err(asset(span))?;
        for (largest, side) in natural.iter_mut().zip(<[u32; 2]>::from(image.size())) {
            let scaled = (f64::from(side) * scale.unwrap_or(1.0)).max(1.0);
            *largest =
                Evaluator::within(scaled, 1..=MAX_PIXELS, props.span("scale"))?.max(*largest);
        }
        files.push((path, image));
    }
    let bounds = &element.bounds;
    let stated = [X, Y].map(|axis| match bounds.size[axis] {
        Some(Length::Pixels(pixels)) => {
            Some(pixels - bounds.padding[axis][0] - bounds.padding[axis][1])
        }
        _ => None,
    });
    let fills =
        bounds.size != [None; 2] || bounds.grow.is_some() || props.has("fit") || scale.is_some();
    let greedy = props.has("fit") && bounds.size == [None; 2] || bounds.grow.is_some();
    element.bounds.fills = element.bounds.fills.map(|fills| fills || greedy);
    element.bounds.grow = element.bounds.grow.or(greedy.then_some(1));
    let placeholder = Placeholder::new(cx, props, name.is_missing())?;
    let color = props.scope.inherited.color_or("fg", cx.panel.paint_format());
    element.widget = Some(Box::new(Pictures {
        index,
        files,
        natural,
        stated,
        fills,
        options,
        color,
        placeholder,
        span,
    }));
    Ok(())
}

impl Context<'_> {
    /// The index of the picture that `key` describes. It is made only the first time.
    pub fn picture(
        &mut self,
        key: String,
        span: Span,
        make: impl FnOnce(&Self) -> Result<Picture>,
    ) -> Result<u16> {
        if let Some(&index) = self.picture_indices.get(&key) {
            return Ok(index);
        }
        let picture = make(self)?;
        let planes =
            picture.frames.iter().flat_map(|frame| [&frame.pixels, &frame.alpha]).flatten();
        let bytes = planes.map(|plane| plane.0.len()).sum::<usize>();
        self.picture_bytes += bytes;
        if self.picture_bytes > MAX_PICTURE_BYTES {
            return Err(self
                .reporter
                .give_up(span, format!("has over {} MiB of pictures", MAX_PICTURE_BYTES >> 20)));
        }
        self.spend(500, span)?;
        self.picture_indices.insert(key, self.pictures.len() as u16);
        self.pictures.push(picture);
        Ok(self.pictures.len() as u16 - 1)
    }
}

impl<'a> Widget<'a> for Pictures {
    fn need(&self, axis: usize, width: i32) -> Need {
        let other = if axis == Y && self.fills { Some(width) } else { self.stated[1 - axis] };
        let [own, across] = [axis, 1 - axis].map(|axis| i64::from(self.natural[axis].max(1)));
        let keeping_aspect = other.map(|other| (i64::from(other) * own + across / 2) / across);
        let natural = keeping_aspect.unwrap_or(own).clamp(1, MAX_PIXELS.into()) as i32;
        if self.fills { Need::flexible(natural) } else { Need::exactly(natural) }
    }

    fn paint(&self, painter: &mut Painter<'_, 'a>, slot: &Slot) -> Result<()> {
        if slot.size[X] == 0 || slot.size[Y] == 0 {
            return Ok(());
        }
        let [width, height] = slot.size.map(|side| self.fills.then(|| length(side)));
        let options = PictureOptions { width, height, ..self.options };
        for (position, (path, image)) in self.files.iter().enumerate() {
            let make = |cx: &Context| {
                image.picture(&options, cx.panel.paint_format()).map_err(asset(self.span))
            };
            let index = painter.cx.picture(format!("{path:?} {options:?}"), self.span, make)?;
            let picture = &painter.cx.pictures[usize::from(index)];
            let size = [picture.width, picture.height].map(i32::from);
            let start = slot.centered([X, Y].map(|axis| size[axis].min(slot.size[axis]))).start;
            painter.scoped(|painter| {
                painter.require(&self.index.equals(position as i32));
                painter.draw(start, &self.color, Shape::Picture(index));
            });
        }
        self.placeholder.paint(painter, slot)
    }
}
