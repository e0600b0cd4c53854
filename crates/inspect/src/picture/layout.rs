//! Gives shapes and arrows their coordinates. Nothing overlaps, because all that is in a layer has
//! a slot of its own, and arrows bend only between layers.

use super::layers::Layers;

const MARGIN: f64 = 8.0;
const SPACING: f64 = 12.0;
const ROUNDS: usize = 40;

#[derive(Clone, Copy, Debug, Default)]
pub struct Size {
    pub width: f64,
    pub height: f64,
}

/// By its centre.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub x: f64,
    pub y: f64,
    pub size: Size,
}

pub struct Route {
    /// From top to bottom, upright stretches that curves join: x, and y at both ends.
    pub stretches: Vec<(f64, f64, f64)>,
    pub label: Place,
    /// The shape at its top.
    pub upper: usize,
}

pub struct Layout {
    pub size: Size,
    pub shapes: Vec<Place>,
    pub routes: Vec<Route>,
    /// Whether the stretches of routes have x and y exchanged.
    pub is_sideways: bool,
}

/// The slot in the middle of a chain, or next to it, that lies between the layers of shapes.
fn label_slot(chain: &[usize]) -> usize {
    chain[((chain.len() - 2) / 2) | 1]
}

impl Layout {
    pub fn new(layers: &Layers, shapes: &[Size], labels: &[Size]) -> Self {
        let mut sizes = shapes.to_vec();
        sizes.resize(layers.layer_of.len(), Size::default());
        layers.chains.iter().zip(labels).for_each(|(chain, &size)| sizes[label_slot(chain)] = size);
        let xs = centres(layers, &sizes);
        let bands = bands(layers, &sizes, &xs);
        let band = |slot: usize| bands[layers.layer_of[slot]];
        let place = |slot: usize| Place {
            x: xs[slot],
            y: (band(slot).0 + band(slot).1) / 2.0,
            size: sizes[slot],
        };
        // Arrows share a shape's side evenly, in the order in which they leave it.
        let port = |shape: usize, side: usize, next: usize| {
            let others = &layers.neighbours[shape][side];
            let before = others.iter().filter(|&&other| xs[other] < xs[next]).count();
            let share = (before as f64 + 0.5) / others.len() as f64 - 0.5;
            xs[shape] + share * (sizes[shape].width - 10.0).min(22.0 * others.len() as f64)
        };
        let route = |chain: &Vec<usize>| {
            let (upper, lower) = (chain[0], chain[chain.len() - 1]);
            let passed = &chain[1..chain.len() - 1];
            let (start, end) =
                (port(upper, 1, passed[0]), port(lower, 0, passed[passed.len() - 1]));
            let mut stretches =
                vec![(start, place(upper).y + sizes[upper].height / 2.0, band(upper).1)];
            stretches.extend(passed.iter().map(|&slot| (xs[slot], band(slot).0, band(slot).1)));
            stretches.push((end, band(lower).0, place(lower).y - sizes[lower].height / 2.0));
            Route { stretches, label: place(label_slot(chain)), upper }
        };
        let right = xs.iter().zip(&sizes).map(|(x, size)| x + size.width / 2.0).fold(0.0, f64::max);
        let bottom = bands.last().map_or(0.0, |band| band.1);
        Self {
            size: Size { width: right + MARGIN, height: bottom + MARGIN },
            shapes: (0..shapes.len()).map(place).collect(),
            routes: layers.chains.iter().map(route).collect(),
            is_sideways: false,
        }
    }

    /// With the layers from left to right.
    pub fn sideways(layers: &Layers, shapes: &[Size], labels: &[Size]) -> Self {
        let turn = |size: &Size| Size { width: size.height, height: size.width };
        let turn_all = |sizes: &[Size]| sizes.iter().map(turn).collect::<Vec<_>>();
        let mut layout = Self::new(layers, &turn_all(shapes), &turn_all(labels));
        let labels = layout.routes.iter_mut().map(|route| &mut route.label);
        for place in layout.shapes.iter_mut().chain(labels) {
            *place = Place { x: place.y, y: place.x, size: turn(&place.size) };
        }
        Self { size: turn(&layout.size), is_sideways: true, ..layout }
    }
}

/// Moves each layer in turn as near to its neighbours as its order allows.
fn centres(layers: &Layers, sizes: &[Size]) -> Vec<f64> {
    let mut xs = vec![0.0; sizes.len()];
    for round in 0..ROUNDS {
        let count = layers.rows.len();
        for step in 0..count {
            let row = &layers.rows[if round % 2 == 0 { step } else { count - 1 - step }];
            let wish = |&slot: &usize| {
                let others = || layers.neighbours[slot].iter().flatten();
                let sum: f64 = others().map(|&other| xs[other]).sum();
                sum / others().count().max(1) as f64
            };
            let widths = row.iter().map(|&slot| sizes[slot].width + SPACING);
            let placed = without_overlap(row.iter().map(wish), widths);
            row.iter().zip(placed).for_each(|(&slot, x)| xs[slot] = x);
        }
    }
    let left = xs.iter().zip(sizes).map(|(x, size)| x - size.width / 2.0).fold(f64::MAX, f64::min);
    xs.iter().map(|x| x - left + MARGIN).collect()
}

/// The centres nearest to `wishes` in least squares, by pooling neighbours that collide.
fn without_overlap(
    wishes: impl Iterator<Item = f64>,
    widths: impl Iterator<Item = f64>,
) -> Vec<f64> {
    let (mut offsets, mut taken) = (Vec::new(), 0.0);
    // The sum of the shifts that a pool's members wish for, and their number.
    let mut pools: Vec<(f64, usize)> = Vec::new();
    let mean = |(sum, count): (f64, usize)| sum / count as f64;
    for (wish, width) in wishes.zip(widths) {
        offsets.push(taken + width / 2.0);
        let mut pool = (wish - taken - width / 2.0, 1);
        while let Some(left) = pools.pop_if(|left| mean(*left) > mean(pool)) {
            pool = (pool.0 + left.0, pool.1 + left.1);
        }
        pools.push(pool);
        taken += width;
    }
    let shifts = pools.into_iter().flat_map(|pool| std::iter::repeat_n(mean(pool), pool.1));
    shifts.zip(offsets).map(|(shift, offset)| shift + offset).collect()
}

/// The top and bottom of each layer. Arrows that go far sideways get more room to bend.
fn bands(layers: &Layers, sizes: &[Size], xs: &[f64]) -> Vec<(f64, f64)> {
    let mut top = MARGIN;
    let band = |(layer, row): (usize, &Vec<usize>)| {
        let band = (top, top + row.iter().map(|&slot| sizes[slot].height).fold(0.0, f64::max));
        let below = |&slot: &usize| layers.neighbours[slot][1].iter().map(move |&to| (slot, to));
        let sideways = row.iter().flat_map(below).map(|(a, b)| (xs[a] - xs[b]).abs());
        let least = if layer % 2 == 0 { 5.0 } else { 10.0 };
        top = band.1 + least + (0.16 * sideways.fold(0.0, f64::max)).min(44.0);
        band
    };
    layers.rows.iter().enumerate().map(band).collect()
}

#[cfg(test)]
mod tests {
    use semtrans_graph::Graph;

    use super::super::Diagram;
    use super::*;

    #[test]
    fn nothing_overlaps_or_leaves_the_picture_whatever_the_graph() {
        let mut random = fastrand::Rng::with_seed(7);
        for _ in 0..300 {
            let nodes = random.u32(1..30);
            let mut graph: Graph = Graph::with_nodes(nodes as usize);
            for _ in 0..random.usize(0..50) {
                let arity = [1, 2, 2, 2, 3][random.usize(..5)];
                graph.add_edge("a", (0..arity).map(|_| random.u32(..nodes)));
            }
            let diagram = Diagram::new(&graph);
            let mut sizes = |count| -> Vec<Size> {
                let mut length = |most| f64::from(random.u32(12..most));
                (0..count).map(|_| Size { width: length(200), height: length(60) }).collect()
            };
            let (shapes, labels) = (sizes(diagram.shapes.len()), sizes(diagram.arrows.len()));
            let lay_out = [Layout::new, Layout::sideways][random.usize(..2)];
            let layout = lay_out(&Layers::new(&diagram).unwrap(), &shapes, &labels);
            let labels = layout.routes.iter().map(|route| route.label);
            let places: Vec<Place> = layout.shapes.iter().copied().chain(labels).collect();
            for (at, a) in places.iter().enumerate() {
                let (half_width, half_height) = (a.size.width / 2.0, a.size.height / 2.0);
                assert!(a.x >= half_width && a.x + half_width <= layout.size.width);
                assert!(a.y >= half_height && a.y + half_height <= layout.size.height);
                assert!(places[..at].iter().all(|b| {
                    (a.x - b.x).abs() >= half_width + b.size.width / 2.0
                        || (a.y - b.y).abs() >= half_height + b.size.height / 2.0
                }));
            }
        }
    }
}
