//! Small IFC models whose bodies are given as faces, in millimetres.

use std::f64::consts::TAU;
use std::fmt::Write;

use glam::DVec3;

use crate::support::Desk;

/// Rings of as many corners each, which are joined into one closed body.
pub type Rings = Vec<Vec<DVec3>>;

/// The records of a model so far.
pub struct Model {
    records: String,
    count: usize,
    /// The storey that takes new elements.
    storey: usize,
    building: usize,
}

impl Model {
    /// With one building and its storey `Ground`.
    pub fn new() -> Self {
        let records = "#1=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);#2=IFCUNITASSIGNMENT((#1));\
            #3=IFCCARTESIANPOINT((0.,0.,0.));#4=IFCAXIS2PLACEMENT3D(#3,$,$);#5=IFCLOCALPLACEMENT($,#4);\
            #6=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-05,#4,$);\
            #7=IFCPROJECT('0000000000000000000007',$,'Case',$,$,$,$,(#6),#2);#8=IFCMATERIAL('Concrete',$,$);\n";
        let mut model = Self { records: records.into(), count: 8, storey: 0, building: 0 };
        model.building("Hall");
        model
    }

    /// Starts a building.
    pub fn building(&mut self, name: &str) {
        self.building = self.rooted("IFCBUILDING", &format!("'{name}',$,$,#5,$,$,$,$,$,$"));
        self.rooted("IFCRELAGGREGATES", &format!("$,$,#7,(#{})", self.building));
        self.storey("Ground", 0.0);
    }

    /// Starts a storey of the last building.
    pub fn storey(&mut self, name: &str, height: f64) {
        let origin = self.add(&format!("IFCCARTESIANPOINT((0.,0.,{height:?}))"));
        let axes = self.add(&format!("IFCAXIS2PLACEMENT3D(#{origin},$,$)"));
        let place = self.add(&format!("IFCLOCALPLACEMENT($,#{axes})"));
        self.storey = self.rooted("IFCBUILDINGSTOREY", &format!("'{name}',$,$,#{place},$,$,$,{height:?}"));
        self.rooted("IFCRELAGGREGATES", &format!("$,$,#{},(#{})", self.building, self.storey));
    }

    /// Adds an element. `rest` has its attributes after the tag.
    pub fn element(&mut self, class: &str, bodies: &[Rings], rest: &str) -> usize {
        self.named(class, "Item", bodies, rest)
    }

    /// The same with a name.
    pub fn named(&mut self, class: &str, name: &str, bodies: &[Rings], rest: &str) -> usize {
        let items = Vec::from_iter(bodies.iter().map(|rings| format!("#{}", self.faces(rings)))).join(",");
        let body = self.add(&format!("IFCSHAPEREPRESENTATION(#6,'Body','Tessellation',({items}))"));
        let shape = self.add(&format!("IFCPRODUCTDEFINITIONSHAPE($,$,(#{body}))"));
        let element = self.rooted(class, &format!("'{name}',$,$,#5,#{shape},$,{rest}"));
        self.rooted("IFCRELCONTAINEDINSPATIALSTRUCTURE", &format!("$,$,(#{element}),#{}", self.storey));
        element
    }

    /// Adds a member of concrete.
    pub fn casting(&mut self, class: &str, body: Rings) {
        let element = self.element(class, &[body], "$");
        self.rooted("IFCRELASSOCIATESMATERIAL", &format!("$,$,(#{element}),#8"));
    }

    /// Adds a member of another material.
    pub fn made_of(&mut self, material: &str, class: &str, body: Rings) {
        let element = self.element(class, &[body], "$");
        let material = self.add(&format!("IFCMATERIAL('{material}',$,$)"));
        self.rooted("IFCRELASSOCIATESMATERIAL", &format!("$,$,(#{element}),#{material}"));
    }

    /// Adds a cast unit of named bodies, which all have the material of concrete.
    pub fn cast_unit(&mut self, class: &str, parts: &[(&str, Rings)]) {
        let mut elements = Vec::new();
        for (name, body) in parts {
            let element = self.named(class, name, std::slice::from_ref(body), "$");
            self.rooted("IFCRELASSOCIATESMATERIAL", &format!("$,$,(#{element}),#8"));
            elements.push(format!("#{element}"));
        }
        let unit = self.rooted("IFCELEMENTASSEMBLY", "'Unit',$,$,#5,$,$,$,$");
        self.rooted("IFCRELAGGREGATES", &format!("$,$,#{unit},({})", elements.join(",")));
    }

    /// Four columns of 400 by 400 and 3000 high, at the corners of a bay of 6000 by 6000.
    pub fn bay(&mut self, x: f64, z: f64) {
        for (x, y) in [(x, 0.0), (x + 6000.0, 0.0), (x, 6000.0), (x + 6000.0, 6000.0)] {
            self.casting("IFCCOLUMN", block([x - 200.0, y - 200.0, z], [400.0, 400.0, 3000.0]));
        }
    }

    /// Gives an element whole numbers.
    pub fn state(&mut self, element: usize, values: &[(&str, u32)]) {
        let records =
            values.iter().map(|(name, value)| format!("IFCPROPERTYSINGLEVALUE('{name}',$,IFCINTEGER({value}),$)"));
        let properties = Vec::from_iter(records.map(|record| format!("#{}", self.add(&record)))).join(",");
        let set = self.rooted("IFCPROPERTYSET", &format!("'Bolts',$,({properties})"));
        self.rooted("IFCRELDEFINESBYPROPERTIES", &format!("$,$,(#{element}),#{set}"));
    }

    /// A folder with the model in it.
    pub fn desk(&self) -> Desk {
        let header = "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');\
            FILE_SCHEMA(('IFC4'));ENDSEC;DATA;";
        Desk::with("model.ifc", &format!("{header}\n{}ENDSEC;END-ISO-10303-21;\n", self.records))
    }

    fn add(&mut self, record: &str) -> usize {
        self.count += 1;
        writeln!(self.records, "#{}={record};", self.count).unwrap();
        self.count
    }

    fn rooted(&mut self, class: &str, rest: &str) -> usize {
        self.add(&format!("{class}('{:022}',$,{rest})", self.count + 1))
    }

    fn faces(&mut self, rings: &Rings) -> usize {
        let points = rings.iter().flatten().map(|at| format!("({:.4},{:.4},{:.4})", at.x, at.y, at.z));
        let list = self.add(&format!("IFCCARTESIANPOINTLIST3D(({}))", Vec::from_iter(points).join(",")));

        let corners = rings[0].len();
        let last = corners * (rings.len() - 1);
        let sides = (0..last).flat_map(|at| {
            let next = at - at % corners + (at + 1) % corners;
            [[at, next, next + corners], [at, next + corners, at + corners]]
        });
        let ends = (2..corners).flat_map(|at| [[0, at, at - 1], [last, last + at - 1, last + at]]);
        let triangles = Vec::from_iter(sides.chain(ends).map(|[a, b, c]| format!("({},{},{})", a + 1, b + 1, c + 1)));
        self.add(&format!("IFCTRIANGULATEDFACESET(#{list},$,.T.,({}),$)", triangles.join(",")))
    }
}

/// A box from its lowest corner.
pub fn block([x, y, z]: [f64; 3], [length, width, height]: [f64; 3]) -> Rings {
    upright(&[(x, y), (x + length, y), (x + length, y + width), (x, y + width)], [z, z + height])
}

/// A prism over an anticlockwise outline.
pub fn upright(outline: &[(f64, f64)], heights: [f64; 2]) -> Rings {
    heights.map(|z| outline.iter().map(|&(x, y)| DVec3::new(x, y, z)).collect()).to_vec()
}

/// Twelve corners on an ellipse with these half axes.
pub fn ring(centre: DVec3, x: DVec3, y: DVec3) -> Vec<DVec3> {
    let angles = (0..12).map(|step| TAU * f64::from(step) / 12.0);
    angles.map(|angle| centre + x * angle.cos() + y * angle.sin()).collect()
}

/// An upright round body, by its diameter at each height.
pub fn turned(x: f64, y: f64, steps: &[(f64, f64)]) -> Rings {
    let at =
        |&(z, diameter): &(f64, f64)| ring(DVec3::new(x, y, z), DVec3::X * diameter / 2.0, DVec3::Y * diameter / 2.0);
    steps.iter().map(at).collect()
}
