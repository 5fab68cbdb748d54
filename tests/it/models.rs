//! Small models made of boxes, as BimML in metres.

/// An element from its lower corner to its upper one. Its id is also its GlobalId. Storey 0 is none.
pub fn block(id: &str, class: &str, storey: u32, corners: [f64; 6]) -> String {
    let faces = box_faces(corners);
    let storey = if storey > 0 { format!("TB: [{storey}],") } else { String::new() };
    format!("_{id}: {{ TT: ['{class}'], {storey} P1: [['GlobalId', '{id}', 0]], G1: {{ Gp: {faces:?} }} }},\n")
}

/// The faces of a box from its lower corner to its upper one, each of one ring.
pub fn box_faces([x0, y0, z0, x1, y1, z1]: [f64; 6]) -> [[[Vec<f64>; 4]; 1]; 6] {
    let corner = |bits: u8| {
        [[x0, x1], [y0, y1], [z0, z1]]
            .iter()
            .zip(0..)
            .map(|(ends, axis)| ends[usize::from(bits >> axis & 1)])
            .collect::<Vec<_>>()
    };
    let faces = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [1, 3, 7, 5], [3, 2, 6, 7], [2, 0, 4, 6]];
    faces.map(|face| [face.map(corner)])
}

/// A slab and four walls, 12 by 8, whose ids end in the storey's number.
pub fn storey(number: u32, floor: f64) -> String {
    let wall = |name: &str, [x0, y0, x1, y1]: [f64; 4]| {
        block(&format!("{name}{number}"), "IfcWall", number, [x0, y0, floor, x1, y1, floor + 2.8])
    };
    [
        block(&format!("SLAB{number}"), "IfcSlab", number, [0.0, 0.0, floor - 0.2, 12.0, 8.0, floor]),
        wall("S", [0.0, 0.0, 12.0, 0.3]),
        wall("N", [0.0, 7.7, 12.0, 8.0]),
        wall("W", [0.0, 0.3, 0.3, 7.7]),
        wall("E", [11.7, 0.3, 12.0, 7.7]),
    ]
    .concat()
}

/// A document with the model `M`, storeys by name and height, and further primes.
pub fn document(levels: &[(&str, f64)], elements: &str, more: &str) -> String {
    let level = |((name, floor), number): (&(&str, f64), u32)| {
        format!("[{number}, '{name}', 'L{number}', {floor}, {}],", floor + 3.0)
    };
    let levels: String = levels.iter().zip(1..).map(level).collect();
    format!("{{ $Level: [{levels}],\n M$Me3D: {{ TypeBase: ['IFC'],\n{elements} }},\n{more} }}")
}

/// Two storeys, and whatever else.
pub fn house(extra: &str) -> String {
    document(&[("Ground", 0.0), ("Upper", 3.0)], &[&storey(1, 0.0), &storey(2, 3.0), extra].concat(), "")
}
