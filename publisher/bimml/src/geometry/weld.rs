//! Gives equal points one index.

use glam::DVec3;

const FREE: u32 = u32::MAX;

/// A hash table of bare indices: a map with the points as keys would take several times the memory of the mesh.
#[derive(Default)]
pub struct Welder {
    pub points: Vec<DVec3>,
    slots: Vec<u32>,
}

impl Welder {
    /// Growing a large table takes as long as filling it.
    pub fn expecting(points: usize) -> Self {
        Self { points: Vec::new(), slots: vec![FREE; (points * 2).next_power_of_two().max(32)] }
    }

    #[inline]
    pub fn index(&mut self, point: DVec3) -> u32 {
        if self.points.len() * 2 >= self.slots.len() {
            self.grow();
        }
        let slot = self.slot(point);
        if self.slots[slot] == FREE {
            self.slots[slot] = self.points.len() as u32;
            self.points.push(point);
        }
        self.slots[slot]
    }

    /// The slot that holds `point`, or the free one where it belongs.
    #[inline]
    fn slot(&self, point: DVec3) -> usize {
        let mix = |hash: u64, coordinate: f64| {
            // Adding zero makes -0 and 0 the same.
            let hash = hash ^ (coordinate + 0.0).to_bits();
            (hash ^ hash >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15)
        };
        let mut slot = (mix(mix(mix(0, point.x), point.y), point.z) >> (64 - self.slots.len().ilog2())) as usize;
        while self.slots[slot] != FREE && self.points[self.slots[slot] as usize] != point {
            slot = (slot + 1) & (self.slots.len() - 1);
        }
        slot
    }

    fn grow(&mut self) {
        self.slots = vec![FREE; (self.slots.len() * 2).max(32)];
        for index in 0..self.points.len() {
            let slot = self.slot(self.points[index]);
            self.slots[slot] = index as u32;
        }
    }
}
