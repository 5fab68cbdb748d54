//! What is seen of a set of lines from above.

use kurbo::Line;

/// A stretch of a line that is not upright.
#[derive(Clone, Copy)]
pub struct Run<T> {
    pub from: f64,
    pub to: f64,
    pub line: Line,
    pub owner: T,
}

impl<T> Run<T> {
    pub fn new(line: Line, owner: T) -> Option<Self> {
        let from = line.p0.x.min(line.p1.x);
        let to = line.p0.x.max(line.p1.x);
        (to - from > 1e-6).then_some(Self { from, to, line, owner })
    }

    pub fn height(&self, x: f64) -> f64 {
        let Line { p0, p1 } = self.line;
        p0.y + (p1.y - p0.y) * (x - p0.x) / (p1.x - p0.x)
    }
}

/// The highest runs, from left to right. Where two cross, the one that is higher in the middle counts.
pub fn skyline<T: Copy>(runs: &[Run<T>]) -> Vec<Run<T>> {
    if runs.len() < 2 {
        return runs.to_vec();
    }

    let (first, second) = runs.split_at(runs.len() / 2);
    let halves = [skyline(first), skyline(second)];
    let mut breaks: Vec<_> = halves.iter().flatten().flat_map(|run| [run.from, run.to]).collect();
    breaks.sort_by(f64::total_cmp);
    breaks.dedup();
    let mut merged: Vec<Run<T>> = Vec::new();
    for pair in breaks.windows(2) {
        let from = pair[0];
        let to = pair[1];
        let middle = pair[0].midpoint(pair[1]);
        let here = halves.iter().filter_map(|half| run_at(half, middle));
        let highest = here.reduce(|a, b| if b.height(middle) > a.height(middle) + 1e-6 { b } else { a });
        match (highest, merged.last_mut()) {
            (Some(run), Some(last)) if last.line == run.line && last.to == from => last.to = to,
            (Some(run), _) => merged.push(Run { from, to, ..*run }),
            (None, _) => {}
        }
    }
    merged
}

/// The run of a skyline that lies over a point.
pub fn run_at<T>(skyline: &[Run<T>], x: f64) -> Option<&Run<T>> {
    skyline.get(skyline.partition_point(|run| run.to <= x)).filter(|run| run.from <= x)
}

/// The points of a skyline that are its highest within `reach`, where it has fallen by `drop` on both sides. Each is a
/// run of no length.
pub fn peaks<T: Copy>(skyline: &[Run<T>], reach: f64, drop: f64) -> Vec<Run<T>> {
    let peak = |run: &Run<T>| {
        let x = if run.height(run.from) > run.height(run.to) { run.from } else { run.to };
        let top = run.height(x);
        let has_fallen = |x: f64| run_at(skyline, x).is_none_or(|other| other.height(x) < top - drop);

        let near = skyline[skyline.partition_point(|other| other.to < x - reach)..].iter();
        let mut ends = near
            .take_while(|other| other.from < x + reach)
            .flat_map(|other| [other.from, other.to].map(|end| (other, end)));
        let is_peak = has_fallen(x - reach)
            && has_fallen(x + reach)
            && ends.all(|(other, end)| other.height(end.clamp(x - reach, x + reach)) < top + 1e-6);
        is_peak.then_some(Run { from: x, to: x, ..*run })
    };
    skyline.iter().filter_map(peak).collect()
}
