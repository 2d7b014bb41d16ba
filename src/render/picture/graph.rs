//! A graph of reductions as boxes and arrows. `layout-rs` places them.

use std::collections::BTreeMap;

use layout::core::base::Orientation;
use layout::core::format::{ClipHandle, RenderBackend};
use layout::core::geometry::{self, Position};
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;

use super::drawing::{Colour, Drawing, Path, Pen, Point, Segment};
use super::painter::Painter;
use crate::derive::TermKind;
use crate::render::document::Graph;
use crate::render::layout::{DrawnGraph, Line, Size};

/// Nobody could follow a larger drawing, and placing it takes long.
const MOST_TERMS: usize = 150;
const MOST_EDGES: usize = 400;
/// The library's lengths suit type of twice our size.
const UNITS_PER_POINT: f64 = 2.0;
/// In points.
const PADDING: f64 = 4.0;
const SPACING: f64 = 10.0;
/// It grows with the number of arrows, which then run flatter.
const ROW_SPACING: std::ops::RangeInclusive<f64> = 24.0..=64.0;
/// A route passes the foot of its label.
const LABEL_RISE: f64 = 4.5;
const CORNER: f64 = 3.0;
const ARROWHEAD: f64 = 4.5;
/// The library gives each character of an arrow's label this many of its units.
const LABEL_UNITS: usize = 8;

pub(super) fn is_drawable(graph: &Graph) -> bool {
    graph.terms.len() <= MOST_TERMS && graph.edges.len() <= MOST_EDGES
}

/// Where the library puts each arrow, in the order that they were given.
#[derive(Default)]
struct Placed {
    /// The points that each passes, from its upper box to its lower one. Its label is at the first.
    routes: Vec<Vec<Point>>,
}

/// An arrow, from its upper box to its lower one.
struct Link {
    upper: usize,
    lower: usize,
    points_up: bool,
    label: Drawing,
}

fn point(it: geometry::Point) -> Point {
    Point { x: it.x / UNITS_PER_POINT, y: it.y / UNITS_PER_POINT }
}

/// Only the places count. The library's own curves cut through boxes.
impl RenderBackend for Placed {
    fn draw_arrow(
        &mut self,
        path: &[(geometry::Point, geometry::Point)],
        _: bool,
        _: (bool, bool),
        _: &StyleAttr,
        _: Option<String>,
        _: &str,
    ) {
        let mut route: Vec<_> = path[1..path.len() - 1].iter().map(|it| point(it.1)).collect();
        route[0].y -= LABEL_RISE;
        self.routes.push(route);
    }

    fn draw_text(&mut self, _: geometry::Point, _: &str, _: &StyleAttr) {}

    fn draw_rect(
        &mut self,
        _: geometry::Point,
        _: geometry::Point,
        _: &StyleAttr,
        _: Option<String>,
        _: Option<ClipHandle>,
    ) {
    }

    fn draw_line(&mut self, _: geometry::Point, _: geometry::Point, _: &StyleAttr, _: Option<String>) {}

    fn draw_circle(&mut self, _: geometry::Point, _: geometry::Point, _: &StyleAttr, _: Option<String>) {}

    fn create_clip(&mut self, _: geometry::Point, _: geometry::Point, _: usize) -> ClipHandle {
        0
    }
}

/// Each term's place in an order in which only the edges that close a circle go backwards.
fn ranks(graph: &Graph) -> Vec<usize> {
    let mut ranks = vec![None; graph.terms.len()];
    let mut is_met = vec![false; graph.terms.len()];
    let mut next_rank = graph.terms.len();
    let mut path = vec![0];
    while let Some(&term) = path.last() {
        is_met[term] = true;
        match graph.edges.iter().rfind(|it| it.from == term && !is_met[it.to]) {
            Some(edge) => path.push(edge.to),
            None => {
                next_rank -= 1;
                ranks[term] = Some(next_rank);
                path.pop();
            }
        }
    }
    ranks.into_iter().map(Option::unwrap_or_default).collect()
}

fn frame(left: f64, top: f64, right: f64, bottom: f64) -> Vec<Segment> {
    let at = |x, y| Point { x, y };
    let corner = |x, y, end| Segment::Curve([at(x, y), at(x, y), end]);
    vec![
        Segment::Move(at(left + CORNER, top)),
        Segment::Line(at(right - CORNER, top)),
        corner(right, top, at(right, top + CORNER)),
        Segment::Line(at(right, bottom - CORNER)),
        corner(right, bottom, at(right - CORNER, bottom)),
        Segment::Line(at(left + CORNER, bottom)),
        corner(left, bottom, at(left, bottom - CORNER)),
        Segment::Line(at(left, top + CORNER)),
        corner(left, top, at(left + CORNER, top)),
        Segment::Close,
    ]
}

/// A value or an error has a double frame, and a stuck term a dashed one.
fn boxed(lines: &[Line], kind: TermKind, painter: &Painter) -> Drawing {
    let mut all = Drawing { height: PADDING, ..Drawing::default() };
    lines.iter().for_each(|line| all.put(painter.line(line, Size::Normal), PADDING + 1.0, all.height));
    all.width += PADDING + 1.0;
    all.height += PADDING;
    let (pen, colour, insets): (_, _, &[f64]) = match kind {
        TermKind::Reducible => (Pen::Solid, Colour::FAINT, &[0.0]),
        TermKind::Value => (Pen::Solid, Colour::VALUE, &[0.0, 1.5]),
        TermKind::Error => (Pen::Solid, Colour::WRONG, &[0.0, 1.5]),
        TermKind::Stuck => (Pen::Dashed, Colour::STUCK, &[0.0]),
    };
    for &inset in insets {
        all.paths.push(Path {
            segments: frame(inset, inset, all.width - inset, all.height - inset),
            pen,
            colour,
        });
    }
    all
}

/// Curves through these points, each of which it passes vertically.
fn shaft(points: &[Point]) -> Path {
    let curve = |pair: &[Point]| {
        let y = (pair[0].y + pair[1].y) / 2.0;
        Segment::Curve([Point { y, ..pair[0] }, Point { y, ..pair[1] }, pair[1]])
    };
    let segments = [Segment::Move(points[0])].into_iter().chain(points.windows(2).map(curve)).collect();
    Path { segments, pen: Pen::Solid, colour: Colour::BLACK }
}

fn head(back: Point, tip: Point) -> Path {
    let barb = |side: f64| {
        Segment::Line(Point { x: back.x + side * (tip.y - back.y), y: back.y + side * (tip.x - back.x) })
    };
    Path {
        segments: vec![Segment::Move(tip), barb(0.35), barb(-0.35), Segment::Close],
        pen: Pen::Filled,
        colour: Colour::BLACK,
    }
}

/// An arrow from the right side of a box back to it, with its label.
fn with_loop(mut own: Drawing, label: Drawing) -> Drawing {
    let at = |x: f64, y: f64| Point { x: own.width + x, y: own.height / 2.0 + y };
    let curve = Segment::Curve([at(18.0, -10.0), at(18.0, 4.0), at(ARROWHEAD, 4.0)]);
    let shaft =
        Path { segments: vec![Segment::Move(at(0.0, -4.0)), curve], pen: Pen::Solid, colour: Colour::BLACK };
    let paths = [shaft, head(at(ARROWHEAD, 4.0), at(0.0, 4.0))];
    let corner = at(17.0, -label.height / 2.0);
    own.paths.extend(paths);
    own.put(label, corner.x, corner.y);
    own
}

/// One for each two terms that have steps between them, in the order of their upper boxes.
fn links(graph: &Graph, painter: &Painter) -> Vec<Link> {
    let ranks = ranks(graph);
    let mut rules = BTreeMap::<_, Vec<&str>>::new();
    for edge in &graph.edges {
        let names = rules.entry((ranks[edge.from].min(ranks[edge.to]), edge.from, edge.to)).or_default();
        names.extend((!names.contains(&edge.rule.as_str())).then_some(edge.rule.as_str()));
    }
    let link = |((_, from, to), names): ((usize, usize, usize), Vec<&str>)| {
        let points_up = ranks[to] < ranks[from];
        let (upper, lower) = if points_up { (to, from) } else { (from, to) };
        Link { upper, lower, points_up, label: painter.rule_name(&names.join(", "), Colour::BLACK) }
    };
    rules.into_iter().map(link).collect()
}

/// Where everything goes.
struct Places {
    /// The top left corner of each box.
    corners: Vec<Point>,
    /// The width and height of each box's frame, without its loop.
    frames: Vec<Point>,
    /// Of each link.
    routes: Vec<Vec<Point>>,
}

fn place(boxes: &[Drawing], frames: Vec<Point>, links: &[Link]) -> Places {
    let mut placer = VisualGraph::new(Orientation::TopToBottom);
    // Its checks take exponential time, as does its search for circles unless the edges come in order.
    placer.dag.set_validate(false);
    let row_spacing = ROW_SPACING.end().min(ROW_SPACING.start() + links.len() as f64);
    let add = |it: &Drawing| {
        let size = geometry::Point::new(it.width, it.height).scale(UNITS_PER_POINT);
        let zero = geometry::Point::zero();
        let pos = Position::new(
            zero,
            size,
            zero,
            geometry::Point::new(SPACING, row_spacing).scale(UNITS_PER_POINT),
        );
        placer.add_node(Element {
            pos,
            ..Element::create(ShapeKind::new_box(""), StyleAttr::simple(), Orientation::TopToBottom, size)
        })
    };
    let nodes: Vec<_> = boxes.iter().map(add).collect();
    for link in links {
        let characters = (link.label.width * UNITS_PER_POINT / LABEL_UNITS as f64).ceil() as usize;
        let mut arrow = Arrow::simple(&"x".repeat(characters.max(1)));
        arrow.look.font_size = LABEL_UNITS;
        placer.add_edge(arrow, nodes[link.upper], nodes[link.lower]);
    }
    let mut placed = Placed::default();
    placer.do_it(false, false, false, &mut placed);
    let corners = nodes.iter().map(|&it| point(placer.pos(it).bbox(false).0)).collect();
    Places { corners, frames, routes: placed.routes }
}

impl Places {
    /// The points of a link's arrow, from the foot of its upper box to the top of its lower one.
    fn course(&self, links: &[Link], index: usize) -> Vec<Point> {
        let Places { corners, frames, routes } = self;
        let link = &links[index];
        // The arrows at one side of a box share it, in the order that they come from.
        let port = |term_of: fn(&Link) -> usize, near: fn(&[Point]) -> f64| {
            let term = term_of(link);
            let sharing: Vec<_> = (0..links.len()).filter(|&it| term_of(&links[it]) == term).collect();
            let before =
                sharing.iter().filter(|&&it| (near(&routes[it]), it) < (near(&routes[index]), index)).count();
            corners[term].x + frames[term].x * (before + 1) as f64 / (sharing.len() + 1) as f64
        };
        let start =
            Point { x: port(|it| it.upper, |it| it[0].x), y: corners[link.upper].y + frames[link.upper].y };
        let mut points = vec![start];
        for (order, &passed) in routes[index].iter().enumerate() {
            // It runs straight past a row of boxes, and stops for its label.
            let is_in_row = |&it: &usize| (corners[it].y..corners[it].y + frames[it].y).contains(&passed.y);
            let reach = (0..corners.len()).filter(is_in_row).map(|it| frames[it].y / 2.0).fold(0.0, f64::max);
            let label = if order == 0 { link.label.height / 2.0 } else { 0.0 };
            points.extend([-1.0, 1.0].map(|side| Point { y: passed.y + side * reach.max(label), ..passed }));
        }
        points.push(Point { x: port(|it| it.lower, |it| it[it.len() - 1].x), y: corners[link.lower].y });
        points
    }

    /// Without their labels.
    fn arrows(&self, links: &[Link]) -> Drawing {
        let mut all = Drawing::default();
        for (index, link) in links.iter().enumerate() {
            let mut points = self.course(links, index);
            // The drawing grows to hold each.
            points.iter().for_each(|it| all.put(Drawing::default(), it.x, it.y));
            let (end, inwards) = if link.points_up { (0, ARROWHEAD) } else { (points.len() - 1, -ARROWHEAD) };
            let tip = points[end];
            points[end].y += inwards;
            all.paths.extend([shaft(&points[..2]), shaft(&points[2..]), head(points[end], tip)]);
        }
        all
    }
}

pub(super) fn paint(DrawnGraph { graph, terms }: &DrawnGraph, painter: &Painter) -> Drawing {
    let mut boxes: Vec<_> =
        terms.iter().zip(&graph.terms).map(|(lines, term)| boxed(lines, term.kind, painter)).collect();
    let frames: Vec<_> = boxes.iter().map(|it| Point { x: it.width, y: it.height }).collect();
    let (loops, links): (Vec<_>, Vec<_>) =
        links(graph, painter).into_iter().partition(|it| it.upper == it.lower);
    for Link { upper, label, .. } in loops {
        boxes[upper] = with_loop(std::mem::take(&mut boxes[upper]), label);
    }
    let places = place(&boxes, frames, &links);
    let mut all = places.arrows(&links);
    let Places { corners, routes, .. } = places;
    let labels = links.into_iter().zip(&routes).map(|(Link { label, .. }, route)| {
        let corner = Point { x: route[0].x - label.width / 2.0, y: route[0].y - label.height / 2.0 };
        (label, corner)
    });
    let parts: Vec<_> = boxes.into_iter().zip(corners).chain(labels).collect();
    let all_points = || parts.iter().map(|it| it.1).chain(routes.iter().flatten().copied());
    let left = all_points().map(|it| it.x).fold(f64::INFINITY, f64::min);
    let top = all_points().map(|it| it.y).fold(f64::INFINITY, f64::min);
    parts.into_iter().for_each(|(part, corner)| all.put(part, corner.x, corner.y));
    let mut moved = Drawing::default();
    moved.put(all, -left, -top);
    moved
}
