//! Point patterns, and the patterns between two of them.

use super::{Point, Window};
use crate::StateSet;

/// A finite set of points. Patterns are equal when they hold the same points, in any order.
///
/// Collect one from points to ask for its density. A chain steps only the patterns that come from
/// its own [`PatternBounds`], since those know which dominating points they hold.
///
/// ```
/// use perfectsim::point_process::Pattern;
///
/// let pattern = Pattern::from_iter([(0.1, 0.2), (0.5, 0.5)]);
/// assert_eq!(pattern, Pattern::from_iter([(0.5, 0.5), (0.1, 0.2)]));
/// assert_eq!(pattern.points().map(|(_, y)| y).sum::<f64>(), 0.7);
/// ```
#[derive(Clone, Default)]
pub struct Pattern {
    /// With a window, the members' positions are offsets in it.
    pub(super) window: Option<Window>,
    pub(super) members: Vec<Member>,
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Member {
    pub(super) offset: Point,
    /// The point's index in the dominating pattern.
    pub(super) slot: u32,
    /// Whether the lower pattern holds it too. Always so in a single path.
    pub(super) certain: bool,
    /// Its type, from 0.
    pub(super) kind: u8,
}

impl Pattern {
    /// The number of points.
    pub fn len(&self) -> usize {
        self.members.len()
    }

    /// Whether there is no point.
    pub fn is_empty(&self) -> bool {
        self.members.is_empty()
    }

    /// The points, as (x, y). A draw's order is fixed by the model, the seed and the index.
    pub fn points(&self) -> impl ExactSizeIterator<Item = Point> + Clone + '_ {
        self.members.iter().map(|member| self.position(member))
    }

    /// Each point's type, from 1, in the order of [`points`](Self::points). Without types, all are 1.
    pub fn types(&self) -> impl ExactSizeIterator<Item = usize> + Clone + '_ {
        self.members
            .iter()
            .map(|member| usize::from(member.kind) + 1)
    }

    /// A pattern of points with their [types](Self::types).
    pub(crate) fn with_types(points: impl IntoIterator<Item = (Point, usize)>) -> Self {
        let member = |(offset, kind): (Point, usize)| Member {
            offset,
            slot: u32::MAX,
            certain: true,
            kind: (kind - 1) as u8,
        };
        Self {
            window: None,
            members: points.into_iter().map(member).collect(),
        }
    }

    #[inline]
    fn position(&self, member: &Member) -> Point {
        self.window
            .map_or(member.offset, |window| window.place(member.offset))
    }

    /// Keys that are equal when the points are. Adding 0 turns −0 into 0.
    fn sorted_keys(&self) -> Vec<([u64; 2], usize)> {
        let key = |(x, y): Point| [x, y].map(|value| (value + 0.0).to_bits());
        let mut keys: Vec<_> = self.points().map(key).zip(self.types()).collect();
        keys.sort_unstable();
        keys
    }

    fn is_subset(&self, other: &Self) -> bool {
        let mut others = other.sorted_keys().into_iter();
        let mut keys = self.sorted_keys().into_iter();
        keys.all(|key| others.any(|other| other == key))
    }
}

impl FromIterator<Point> for Pattern {
    fn from_iter<I: IntoIterator<Item = Point>>(points: I) -> Self {
        Self::with_types(points.into_iter().map(|point| (point, 1)))
    }
}

impl PartialEq for Pattern {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && self.is_subset(other)
    }
}

impl std::fmt::Debug for Pattern {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_set().entries(self.points()).finish()
    }
}

/// Every pattern that holds a lower pattern and lies within an upper one.
///
/// ```
/// use perfectsim::{Dominated, StateSet, Stream, models::Strauss, point_process::Window};
///
/// let model = Strauss::new(100.0, 0.5, 0.05, Window::UNIT)?;
/// let bounds = model.bounds_under(&model.stationary(&mut Stream::new(1)));
/// assert!(bounds.select(|_| false).is_empty());
/// assert!(bounds.contains(&bounds.select(|(x, _)| x < 0.5)));
/// # Ok::<(), perfectsim::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct PatternBounds {
    pub(super) upper: Pattern,
}

impl PatternBounds {
    /// The lower pattern, with those other points of the upper that `keep` accepts.
    pub fn select(&self, mut keep: impl FnMut(Point) -> bool) -> Pattern {
        let mut pattern = self.upper.clone();
        pattern.members.retain_mut(|member| {
            std::mem::replace(&mut member.certain, true) || keep(self.upper.position(member))
        });
        pattern
    }
}

impl StateSet for PatternBounds {
    type State = Pattern;

    fn contains(&self, pattern: &Pattern) -> bool {
        self.select(|_| false).is_subset(pattern) && pattern.is_subset(&self.upper)
    }

    fn single(&self) -> Option<Pattern> {
        let met = self.upper.members.iter().all(|member| member.certain);
        met.then(|| self.upper.clone())
    }

    fn size(&self) -> usize {
        2 * self.upper.len()
    }

    /// One width: the number of points that are in doubt.
    fn widths(&self) -> Vec<f64> {
        vec![
            self.upper
                .members
                .iter()
                .filter(|member| !member.certain)
                .count() as f64,
        ]
    }
}
